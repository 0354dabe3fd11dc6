/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECEIVER_H
#define COOPDSM_RECEIVER_H

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/scheme.h>

/**
 * @file
 * Decoders and whole receivers, for bare codewords.
 *
 * A decoder turns soft values into bits. A receiver turns samples into bits: it detects, decodes,
 * and may iterate between the two. Both take codewords one by one and decode them together, as a
 * batch. A codeword's result depends on whether the batch size is 1, but never on the codewords
 * that share its batch, save through a noise estimate.
 */

/** As a batch size: the library chooses the one with the highest throughput. */
#define COOPDSM_BATCH_FASTEST 0
/** The largest batch size. */
#define COOPDSM_MAX_BATCH 1024

/** Which senders a node hears. */
typedef enum {
    COOPDSM_ROLE_DESTINATION = 0, /**< hears every sender; also the base station */
    COOPDSM_ROLE_RELAY = 1,       /**< hears the source alone */
} coopdsm_role;

/** How the decoding of one codeword went. */
typedef struct {
    /** How many iterations it took. */
    int iterations;
    /** The fraction of wrong bits that the decoder expects, from its own soft output. */
    float error_rate;
    uint32_t reserved[6]; /**< Must be zero. */
} coopdsm_report;

/** Turns the soft values of a scheme's senders into information bits. */
typedef struct coopdsm_decoder coopdsm_decoder;

/**
 * Makes a decoder.
 * @param scheme The scheme.
 * @param role Whether the node is a relay or the destination.
 * @param batch The most codewords that wait at once, or COOPDSM_BATCH_FASTEST. 1 gives the shortest
 *     latency.
 * @param[out] decoder The new decoder.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_decoder_create(const coopdsm_scheme* scheme, coopdsm_role role,
                                                  size_t batch, coopdsm_decoder** decoder);

/** @param decoder The decoder to free, or NULL. */
COOPDSM_API void coopdsm_decoder_destroy(coopdsm_decoder* decoder);

/**
 * @param decoder The decoder.
 * @return The most codewords that can wait at once.
 */
COOPDSM_API size_t coopdsm_decoder_batch(const coopdsm_decoder* decoder);

/**
 * Queues a codeword.
 * @param decoder The decoder.
 * @param soft For each sender, coopdsm_scheme_soft_values() in the order of
 *     coopdsm_transmitter_encode(), or NULL if nothing arrived from it.
 * @param senders The number of those arrays. Later senders count as missing.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_decoder_add(coopdsm_decoder* decoder, const float* const* soft,
                                               int senders);

/**
 * Decodes what is queued.
 * @param decoder The decoder.
 * @param[out] bits The information bits, as [codeword][bit].
 * @param[out] reports One for each codeword. May be NULL.
 * @return The number of codewords.
 */
COOPDSM_API size_t coopdsm_decoder_run(coopdsm_decoder* decoder, uint8_t* bits,
                                       coopdsm_report* reports);

/** Turns what was received in each slot into information bits. */
typedef struct coopdsm_receiver coopdsm_receiver;

/**
 * Makes a receiver.
 * @param scheme The scheme.
 * @param role Whether the node is a relay or the destination.
 * @param batch The most codewords that wait at once, or COOPDSM_BATCH_FASTEST. 1 gives the shortest
 *     latency.
 * @param[out] receiver The new receiver.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_receiver_create(const coopdsm_scheme* scheme, coopdsm_role role,
                                                   size_t batch, coopdsm_receiver** receiver);

/** @param receiver The receiver to free, or NULL. */
COOPDSM_API void coopdsm_receiver_destroy(coopdsm_receiver* receiver);

/**
 * @param receiver The receiver.
 * @return The most codewords that can wait at once.
 */
COOPDSM_API size_t coopdsm_receiver_batch(const coopdsm_receiver* receiver);

/**
 * Queues a codeword, and is done with the samples when it returns.
 * @param receiver The receiver.
 * @param slots The source's slot and then the relays'. Two users share one slot, whose channel has
 *     a column for each.
 * @param count The number of slots given. Later ones count as missing.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_receiver_add(coopdsm_receiver* receiver,
                                                const coopdsm_observation* slots, int count);

/**
 * Decodes what is queued.
 * @param receiver The receiver.
 * @param[out] bits The information bits, as [codeword][bit].
 * @param[out] reports One for each codeword. May be NULL.
 * @return The number of codewords.
 */
COOPDSM_API size_t coopdsm_receiver_run(coopdsm_receiver* receiver, uint8_t* bits,
                                        coopdsm_report* reports);

#endif
