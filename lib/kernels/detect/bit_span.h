/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_BIT_SPAN_H
#define COOPDSM_KERNELS_DETECT_BIT_SPAN_H

#include "kernels/simd/dispatch.h"
#include "kernels/simd/summing.h"

/* Two copies of a frame are detected as one, with twice the antennas. */
enum { DETECTOR_MAX_NR = 16 };

/* A frame's bits as a detector sees them: whole blocks, the last one padded with known zeros. */
typedef struct {
    size_t bits;
    int block_bits;
    const float* priors; /* may be NULL */
    float* llrs;
} bit_span;

/* An extrinsic is the difference between a sum and its prior, which therefore has to stay small. */
#define PRIOR_LIMIT 200.0f
#define DETECTOR_LIMIT 1e9f

#endif
