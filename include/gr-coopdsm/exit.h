/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_EXIT_H
#define COOPDSM_EXIT_H

#include <gr-coopdsm/simulation.h>

/**
 * @file
 * Extrinsic information transfer (EXIT) curves, and the capacity of a modem.
 *
 * EXIT analysis sees an iterative receiver as two stages that feed each other. Information is in
 * bits per bit, or per two-bit symbol for TTCM. Relays are taken to be free of errors. These
 * functions allocate while they run.
 */

/** The two stages of a scheme's receiver. */
typedef struct {
    const char* stages[2];         /**< names for people, such as "decoder 1" and "decoder 2" */
    double max_information;        /**< 1 or 2 */
    int second_stage_sees_channel; /**< if not, its curve is the same at every SNR */
    uint32_t reserved[5];          /**< Must be zero. */
} coopdsm_exit_info;

/**
 * Names the stages. It fails, with the reason, for a scheme that does not iterate.
 * @param scheme The scheme.
 * @param[out] info The description.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_exit_describe(const coopdsm_scheme* scheme,
                                                 coopdsm_exit_info* info);

/**
 * Measures the transfer curve of one stage.
 * @param scheme The scheme.
 * @param link The link settings, such as the fading and the relays' gains.
 * @param snr_db Es/N0 at one receive antenna, in dB.
 * @param stage 0 or 1.
 * @param frames How many frames each point is the mean of.
 * @param prior The information that the stage is given, at each point.
 * @param count The number of points.
 * @param[out] extrinsic The information that it gives out, at each point.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_exit_curve(const coopdsm_scheme* scheme,
                                              const coopdsm_settings* link, double snr_db,
                                              int stage, size_t frames, const double* prior,
                                              size_t count, double* extrinsic);

/**
 * Decodes one frame, and measures the information that passes between the stages.
 * @param scheme The scheme.
 * @param link The link settings, such as the fading and the relays' gains.
 * @param snr_db Es/N0 at one receive antenna, in dB.
 * @param frame The frame's number, which with the seed fixes its data, fading and noise.
 * @param count How many times a stage runs, both counted together.
 * @param[out] information Element i is the output of stage i % 2 at the i-th of those runs.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_exit_trajectory(const coopdsm_scheme* scheme,
                                                   const coopdsm_settings* link, double snr_db,
                                                   uint64_t frame, size_t count,
                                                   double* information);

/**
 * Measures the mutual information of a modem with equally likely labels, by Monte Carlo.
 * @param settings Reads the settings of the modem (sm, single or sp) and those of the channel.
 * @param snr_db Es/N0 at one receive antenna, in dB.
 * @param symbols How many symbols to average over.
 * @param[out] capacity Bits per channel use.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_capacity(const coopdsm_settings* settings, double snr_db,
                                            size_t symbols, double* capacity);

#endif
