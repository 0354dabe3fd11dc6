/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RESAMPLER_H
#define COOPDSM_RESAMPLER_H

#include <gr-coopdsm/base.h>

/**
 * @file
 * Interpolation between samples.
 */

/**
 * Reads a band-limited signal between its samples, at any ratio of rates. It has unit gain and no
 * delay, is flat up to 0.45 of the lower rate, and stops what lies beyond 0.55 of it by 68 dB.
 * It keeps no state, so threads and channels may use one together.
 */
typedef struct coopdsm_resampler coopdsm_resampler;

/**
 * Makes a resampler.
 * @param step The input rate over the output rate, from 1e-4 to 1e4.
 * @param[out] resampler The new resampler.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_resampler_create(double step, coopdsm_resampler** resampler);

/** @param resampler The resampler to free, or NULL. */
COOPDSM_API void coopdsm_resampler_destroy(coopdsm_resampler* resampler);

/**
 * @param resampler The resampler.
 * @return The reach r. An output at position p reads the inputs from floor(p) - r + 1 to floor(p) +
 *     r.
 */
COOPDSM_API size_t coopdsm_resampler_reach(const coopdsm_resampler* resampler);

/**
 * Computes out[k] = in(position + k step).
 * @param resampler The resampler.
 * @param in The signal, which must extend beyond each position by the reach.
 * @param position Of the first output, in input samples.
 * @param count The number of outputs.
 * @param[out] out The outputs.
 */
COOPDSM_API void coopdsm_resampler_apply(const coopdsm_resampler* resampler,
                                         const coopdsm_complex* in, double position, size_t count,
                                         coopdsm_complex* out);

#endif
