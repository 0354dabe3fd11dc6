/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_H
#define COOPDSM_MODEM_H

#include <gr-coopdsm/settings.h>

/**
 * @file
 * Mappers, which turn bits into symbols, and detectors, which turn samples into soft values.
 */

#define COOPDSM_MAX_NT 16 /**< the most transmit antennas */
#define COOPDSM_MAX_NR 8  /**< the most receive antennas */

/** What a node received in one time slot, one sample a symbol. */
typedef struct {
    /** One array a receive antenna. NULL if nothing arrived. */
    const coopdsm_complex* const* antennas;
    /** For coherent modems: matrices H[rx][tx], one after the other. DSM needs none. */
    const coopdsm_complex* channel;
    /** 1 if one matrix holds for the whole slot, else the number of symbols. */
    size_t channel_count;
    /**
     * N0, the complex noise variance. 0 has the detector estimate it: from this frame, and if it
     * has 64 blocks or fewer, also from the frames before, unless their level was clearly another.
     */
    float noise;
    /** For DSM with `noise` given: mean signal power per antenna. 0 stands for 1. */
    float signal;
    /** From a relay or a cooperating user: the fraction of its bits that it expects to be wrong. */
    float sender_error_rate;
    /**
     * For DSM, if above 0: `channel` holds one estimate of H at the start of the slot, from this
     * many pilots an antenna. A column of zeros is unknown. Only scc and dscc use it.
     */
    float pilot_symbols;
    /**
     * From a relay that amplifies: coopdsm_reception::channel. Without this and the next two
     * members, the relay is taken to have heard the source perfectly.
     */
    const coopdsm_complex* sender_channel;
    uint32_t sender_channel_count; /**< its coopdsm_reception::channel_count */
    float sender_noise_fraction;   /**< its coopdsm_reception::noise_fraction */
    uint32_t reserved[2];          /**< Must be zero. */
} coopdsm_observation;

/** Mapper and detectors for frames of one length. */
typedef struct coopdsm_modem coopdsm_modem;

/**
 * Makes a mapper and its detectors.
 * @param settings Reads modem (dsm, sm, single or sp), nt, nr, constellation, labelling and
 *     algorithm.
 * @param frame_bits The bits in a frame. They are padded with zeros to whole blocks.
 * @param[out] modem The new modem.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_modem_create(const coopdsm_settings* settings, size_t frame_bits,
                                                coopdsm_modem** modem);

/** @param modem The modem to free, or NULL. */
COOPDSM_API void coopdsm_modem_destroy(coopdsm_modem* modem);

/**
 * @param modem The modem.
 * @return The number of transmit antennas.
 */
COOPDSM_API int coopdsm_modem_nt(const coopdsm_modem* modem);

/**
 * @param modem The modem.
 * @return The number of receive antennas.
 */
COOPDSM_API int coopdsm_modem_nr(const coopdsm_modem* modem);

/**
 * @param modem The modem.
 * @return 1 if the detectors need the channel matrix H, and otherwise 0.
 */
COOPDSM_API int coopdsm_modem_is_coherent(const coopdsm_modem* modem);

/**
 * @param modem The modem.
 * @return The bits in one block. A block is Nt channel uses for dsm, two for sp, and otherwise one.
 */
COOPDSM_API int coopdsm_modem_block_bits(const coopdsm_modem* modem);

/**
 * @param modem The modem.
 * @return The channel uses in a frame, DSM's reference block included.
 */
COOPDSM_API size_t coopdsm_modem_symbols(const coopdsm_modem* modem);

/**
 * Maps a frame.
 * @param modem The modem.
 * @param bits The frame's bits.
 * @param[out] antennas An array of coopdsm_modem_symbols() for each transmit antenna.
 */
COOPDSM_API void coopdsm_modem_map(const coopdsm_modem* modem, const uint8_t* bits,
                                   coopdsm_complex* const* antennas);

/**
 * Gives the extrinsic LLRs of a frame's bits.
 * @param modem The modem.
 * @param observation What was received in one slot.
 * @param priors An LLR for each bit, or NULL if nothing is known about them.
 * @param[out] llrs An LLR for each bit. They are always finite.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_modem_detect(coopdsm_modem* modem,
                                                const coopdsm_observation* observation,
                                                const float* priors, float* llrs);

/**
 * Decides on the most likely block, block by block.
 * @param modem The modem.
 * @param observation What was received in one slot.
 * @param[out] bits The frame's bits.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_modem_decide(coopdsm_modem* modem,
                                                const coopdsm_observation* observation,
                                                uint8_t* bits);

/**
 * @param modem The modem.
 * @return The blocks in a frame times 2^block_bits, or 0 for DSM with 16qam or with more than 10
 *     bits a block.
 */
COOPDSM_API size_t coopdsm_modem_metric_count(const coopdsm_modem* modem);

/**
 * Gives the log-likelihood of each label in each block, up to a constant a block.
 * @param modem The modem.
 * @param observation What was received in one slot.
 * @param[out] metrics coopdsm_modem_metric_count() values, as [block][label].
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_modem_metrics(coopdsm_modem* modem,
                                                 const coopdsm_observation* observation,
                                                 float* metrics);

/**
 * Estimates the levels from this frame alone.
 * @param modem The modem.
 * @param observation What was received in one slot.
 * @param[out] noise N0.
 * @param[out] signal The mean signal power at one antenna.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_modem_estimate(coopdsm_modem* modem,
                                                  const coopdsm_observation* observation,
                                                  float* noise, float* signal);

#endif
