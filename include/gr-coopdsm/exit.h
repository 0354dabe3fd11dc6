/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_EXIT_H
#define COOPDSM_EXIT_H

#include <gr-coopdsm/simulation.h>

/*
 * EXIT analysis of an iterative receiver as two stages that feed each other. Information is in
 * bits per bit, or per two-bit symbol for TTCM. Relays are taken to be free of errors. These
 * functions allocate while they run.
 */
typedef struct {
    const char* stages[2];         /**< names for people, such as "decoder 1" and "decoder 2" */
    double max_information;        /**< 1 or 2 */
    int second_stage_sees_channel; /**< if not, its curve is the same at every SNR */
    uint32_t reserved[5];
} coopdsm_exit_info;

/** Fails, with the reason, for a scheme that does not iterate. */
COOPDSM_API coopdsm_status coopdsm_exit_describe(const coopdsm_scheme* scheme,
                                                 coopdsm_exit_info* info);

/** extrinsic[i] is what `stage` (0 or 1) makes of prior[i], as a mean over `frames` frames. */
COOPDSM_API coopdsm_status coopdsm_exit_curve(const coopdsm_scheme* scheme,
                                              const coopdsm_settings* link, double snr_db,
                                              int stage, size_t frames, const double* prior,
                                              size_t count, double* extrinsic);

/** Decodes one frame: information[i] is the output of stage i % 2 at the i-th activation. */
COOPDSM_API coopdsm_status coopdsm_exit_trajectory(const coopdsm_scheme* scheme,
                                                   const coopdsm_settings* link, double snr_db,
                                                   uint64_t frame, size_t count,
                                                   double* information);

/**
 * Mutual information of a modem with equally likely labels, in bits per channel use, by Monte Carlo
 * over `symbols` symbols. Reads the modem's settings (sm, single or sp) and the channel's.
 */
COOPDSM_API coopdsm_status coopdsm_capacity(const coopdsm_settings* settings, double snr_db,
                                            size_t symbols, double* capacity);

#endif
