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

/* sums[i] = the sum of amplitude * e^j(phase + i step). It may fill up the last row. */
typedef void sum_tones_kernel(const tone_set* tones, size_t count, coopdsm_complex* sums);
KERNEL_DECLARE(sum_tones)

#endif
