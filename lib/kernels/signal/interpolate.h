/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIGNAL_INTERPOLATE_H
#define COOPDSM_KERNELS_SIGNAL_INTERPOLATE_H

#include "kernels/simd/dispatch.h"

/* Spacings are multiples of the least one, which is the samples in a row. */
enum { INTERPOLATION_TAPS = 8, LEAST_SPACING = ROW_FLOATS / 2 };

typedef struct {
    const coopdsm_complex* knots;
    size_t spacing;       /* samples from one knot to the next */
    const float* weights; /* [tap][phase], each one twice */
    size_t count;
    coopdsm_complex* out; /* filled up to a multiple of the spacing */
} interpolation_job;

/* out[k spacing + phase] = the sum over the taps of weight(tap, phase) knots[k + tap] */
typedef void interpolate_kernel(const interpolation_job* job);
KERNEL_DECLARE(interpolate)

#endif
