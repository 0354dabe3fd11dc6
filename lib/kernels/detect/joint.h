/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_JOINT_H
#define COOPDSM_KERNELS_DETECT_JOINT_H

/*
 * Joint soft detection of two users who each send a sphere-packing symbol, a symbol a lane. With
 * y = h0 x0 + h1 x1 + noise, a pair's metric -|y - h0 x0 - h1 x1|^2 / N0 is a term for each user
 * and the coupling -2 Re(x0* h0^H h1 x1) / N0. Each user's LLRs sum over all points of the other.
 */

#include "kernels/detect/bit_span.h"

enum { SP_BITS = 4, SP_POINTS = 16, SP_USES = 2 };

typedef struct {
    int nr;
    const coopdsm_complex* points; /* [label][use] */
    size_t blocks;
    const coopdsm_complex* const* antennas;
    const coopdsm_complex* channel; /* H[rx][user] */
    size_t channel_stride;          /* 0 if one matrix holds throughout */
    float noise;
    summing rule;
    bit_span spans[2];
    /* If not NULL, gets each block's largest (|y|^2 - |y - Hx|^2) / N0, and no LLRs are made. */
    float* best_metrics;
} joint_job;

typedef void joint_detect_kernel(const joint_job* job);
KERNEL_DECLARE(joint_detect)

#endif
