/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIGNAL_INTERPOLATE_H
#define COOPDSM_KERNELS_SIGNAL_INTERPOLATE_H

#include "kernels/simd/dispatch.h"

/* Periods are multiples of the least one, which is the samples in a row. */
enum { INTERPOLATION_TAPS = 8, LEAST_PERIOD = ROW_FLOATS / 2 };

typedef struct {
    const coopdsm_complex* knots;
    size_t period;        /* samples, after which the weights repeat */
    size_t advance;       /* knots in a period: 1, or 2 with one more tap */
    const float* weights; /* [tap][phase], each one twice */
    size_t count;
    coopdsm_complex* out; /* filled up to a multiple of the period */
} interpolation_job;

/* out[k period + phase] = the sum over the taps of weight(tap, phase) knots[k advance + tap] */
typedef void interpolate_kernel(const interpolation_job* job);
KERNEL_DECLARE(interpolate)

#endif
