/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIGNAL_TONES_H
#define COOPDSM_KERNELS_SIGNAL_TONES_H

#include "kernels/simd/dispatch.h"

enum { TONES = 32, TONES_MAX_SAMPLES = 256 };

/* Angles count 2^32 to the cycle, so that they wrap round exactly. */
typedef struct {
    uint32_t phases[TONES];
    uint32_t steps[TONES];
    float amplitude;
} tone_set;

/*
 * sums[i] = the sum of amplitude * e^j(phase + i step), for i below `count`, on which the rounding
 * does not depend. `sums` has room for TONES_MAX_SAMPLES.
 */
typedef void sum_tones_kernel(const tone_set* tones, size_t count, coopdsm_complex* sums);
KERNEL_DECLARE(sum_tones)

/* The same with less to set up, and more to do a sample. It writes at most up to the row's end. */
typedef sum_tones_kernel sum_tones_briefly_kernel;
KERNEL_DECLARE(sum_tones_briefly)

#endif
