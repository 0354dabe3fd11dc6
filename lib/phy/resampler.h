/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_RESAMPLER_H
#define COOPDSM_PHY_RESAMPLER_H

#include <gr-coopdsm/base.h>

/*
 * Reads a band-limited signal between its samples, at any ratio of rates. It has unit gain and no
 * delay, is flat up to 0.45 of the lower rate, and stops what lies beyond 0.55 of it by 68 dB.
 * It keeps no state, so threads and channels may use one together.
 */
typedef struct coopdsm_resampler coopdsm_resampler;

/* `step` is the input rate over the output rate, from 1e-4 to 1e4. */
coopdsm_status coopdsm_resampler_create(double step, coopdsm_resampler** resampler);
void coopdsm_resampler_destroy(coopdsm_resampler* resampler);

/* An output at position p reads the inputs from floor(p) - reach + 1 to floor(p) + reach. */
size_t coopdsm_resampler_reach(const coopdsm_resampler* resampler);

/* out[k] = in(position + k step), for k below `count`. Positions count input samples. */
void coopdsm_resampler_apply(const coopdsm_resampler* resampler, const coopdsm_complex* in,
                             double position, size_t count, coopdsm_complex* out);

#endif
