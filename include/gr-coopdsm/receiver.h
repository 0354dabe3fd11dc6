/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECEIVER_H
#define COOPDSM_RECEIVER_H

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/scheme.h>

/*
 * A decoder turns soft values into bits. A receiver turns samples into bits: it detects, decodes,
 * and may iterate between the two. Both take codewords one by one and decode them together.
 *
 * `batch` at creation is the most codewords that wait at once. 1 gives the shortest latency.
 * COOPDSM_BATCH_FASTEST lets the library choose for throughput. A codeword's result depends on
 * whether `batch` is 1, but never on the codewords that share its batch, save through a noise
 * estimate.
 */
#define COOPDSM_BATCH_FASTEST 0
#define COOPDSM_MAX_BATCH 1024

typedef enum {
    COOPDSM_ROLE_DESTINATION = 0, /**< hears every sender; also the base station */
    COOPDSM_ROLE_RELAY = 1,       /**< hears the source alone */
} coopdsm_role;

typedef struct {
    int iterations;
    /** The fraction of wrong bits that the decoder expects, from its own soft output. */
    float error_rate;
    uint32_t reserved[6];
} coopdsm_report;

typedef struct coopdsm_decoder coopdsm_decoder;

COOPDSM_API coopdsm_status coopdsm_decoder_create(const coopdsm_scheme* scheme, coopdsm_role role,
                                                  size_t batch, coopdsm_decoder** decoder);
COOPDSM_API void coopdsm_decoder_destroy(coopdsm_decoder* decoder);
COOPDSM_API size_t coopdsm_decoder_batch(const coopdsm_decoder* decoder);

/**
 * Queues a codeword. soft[sender] is in the order of coopdsm_transmitter_encode, or NULL if nothing
 * arrived from that sender. Senders from `senders` on count as missing.
 */
COOPDSM_API coopdsm_status coopdsm_decoder_add(coopdsm_decoder* decoder, const float* const* soft,
                                               int senders);

/** Decodes what is queued into bits[codeword][bit], and returns how many. `reports` may be NULL. */
COOPDSM_API size_t coopdsm_decoder_run(coopdsm_decoder* decoder, uint8_t* bits,
                                       coopdsm_report* reports);

typedef struct coopdsm_receiver coopdsm_receiver;

COOPDSM_API coopdsm_status coopdsm_receiver_create(const coopdsm_scheme* scheme, coopdsm_role role,
                                                   size_t batch, coopdsm_receiver** receiver);
COOPDSM_API void coopdsm_receiver_destroy(coopdsm_receiver* receiver);
COOPDSM_API size_t coopdsm_receiver_batch(const coopdsm_receiver* receiver);

/**
 * Queues a codeword, and is done with the samples when it returns. slots[0] is the source's and the
 * relays' follow; those from `count` on are missing. Two users share one slot, whose channel has a
 * column for each.
 */
COOPDSM_API coopdsm_status coopdsm_receiver_add(coopdsm_receiver* receiver,
                                                const coopdsm_observation* slots, int count);

/** As coopdsm_decoder_run. */
COOPDSM_API size_t coopdsm_receiver_run(coopdsm_receiver* receiver, uint8_t* bits,
                                        coopdsm_report* reports);

#endif
