/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_H
#define COOPDSM_MODEM_H

#include <gr-coopdsm/settings.h>

#define COOPDSM_MAX_NT 16
#define COOPDSM_MAX_NR 8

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
    /*
     * From a relay that amplifies, as its coopdsm_reception gives them. Without them, it is taken
     * to have heard the source perfectly.
     */
    const coopdsm_complex* sender_channel;
    uint32_t sender_channel_count;
    float sender_noise_fraction;
    uint32_t reserved[2];
} coopdsm_observation;

/** Mapper and detectors for frames of one length. */
typedef struct coopdsm_modem coopdsm_modem;

/**
 * Reads the settings modem (dsm, sm, single, sp), nt, nr, constellation, labelling and algorithm.
 * Frames of `frame_bits` bits are padded with zeros to whole blocks.
 */
COOPDSM_API coopdsm_status coopdsm_modem_create(const coopdsm_settings* settings, size_t frame_bits,
                                                coopdsm_modem** modem);
COOPDSM_API void coopdsm_modem_destroy(coopdsm_modem* modem);

COOPDSM_API int coopdsm_modem_nt(const coopdsm_modem* modem);
COOPDSM_API int coopdsm_modem_nr(const coopdsm_modem* modem);
/** Whether the detectors need the channel. */
COOPDSM_API int coopdsm_modem_is_coherent(const coopdsm_modem* modem);
/** Bits in one block: Nt channel uses for dsm, two for sp, one otherwise. */
COOPDSM_API int coopdsm_modem_block_bits(const coopdsm_modem* modem);
/** Channel uses in a frame, DSM's reference block included. */
COOPDSM_API size_t coopdsm_modem_symbols(const coopdsm_modem* modem);

/** Writes a frame to one array a transmit antenna. */
COOPDSM_API void coopdsm_modem_map(const coopdsm_modem* modem, const uint8_t* bits,
                                   coopdsm_complex* const* antennas);

/** Extrinsic LLRs of a frame's bits. `priors` may be NULL. The LLRs are always finite. */
COOPDSM_API coopdsm_status coopdsm_modem_detect(coopdsm_modem* modem,
                                                const coopdsm_observation* observation,
                                                const float* priors, float* llrs);

/** The bits of the most likely block, block by block. */
COOPDSM_API coopdsm_status coopdsm_modem_decide(coopdsm_modem* modem,
                                                const coopdsm_observation* observation,
                                                uint8_t* bits);

/** Blocks times 2^block_bits, or 0 for DSM with 16qam or more than 10 bits a block. */
COOPDSM_API size_t coopdsm_modem_metric_count(const coopdsm_modem* modem);

/** metrics[block][label]: log-likelihoods, up to a constant a block. */
COOPDSM_API coopdsm_status coopdsm_modem_metrics(coopdsm_modem* modem,
                                                 const coopdsm_observation* observation,
                                                 float* metrics);

/** Estimates N0 and the mean signal power per antenna from the frame alone. */
COOPDSM_API coopdsm_status coopdsm_modem_estimate(coopdsm_modem* modem,
                                                  const coopdsm_observation* observation,
                                                  float* noise, float* signal);

#endif
