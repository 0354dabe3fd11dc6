/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SIMD_LABELS_H
#define COOPDSM_KERNELS_DETECT_SIMD_LABELS_H

/* From bit priors to label metrics and back, with a block in each lane. */

#include "kernels/detect/bit_span.h"
#include "kernels/simd/simd.h"

/* Lane i has block first + i * spacing. */
typedef struct {
    size_t first;
    size_t spacing;
} block_lanes;

INLINE block_lanes blocks_from(size_t first)
{
    return (block_lanes){first, 1};
}

/* How many lanes have a bit, if the first has it at `start`. */
INLINE size_t lanes_with_bit(const bit_span* span, size_t start, size_t stride)
{
    if (start + (LANES - 1) * stride < span->bits)
        return LANES;
    return start < span->bits ? (span->bits - start + stride - 1) / stride : 0;
}

INLINE void load_priors(const bit_span* span, block_lanes lanes, vf* priors)
{
    const size_t stride = (size_t)span->block_bits * lanes.spacing;
    size_t start = (size_t)span->block_bits * lanes.first;
    for (int bit = 0; bit < span->block_bits; bit++, start++) {
        const size_t count = lanes_with_bit(span, start, stride);
        priors[bit] = vf_all(0);
        if (span->priors && count > 0)
            priors[bit] =
                vf_clip(vf_load_strided(span->priors + start, stride, count), PRIOR_LIMIT);
        if (count < LANES)
            priors[bit] = vf_select(vi_lanes() < (int32_t)count, priors[bit], vf_all(-PRIOR_LIMIT));
    }
}

INLINE void store_extrinsics(const bit_span* span, block_lanes lanes, const vf* posteriors,
                             const vf* priors)
{
    const size_t stride = (size_t)span->block_bits * lanes.spacing;
    size_t start = (size_t)span->block_bits * lanes.first;
    for (int bit = 0; bit < span->block_bits; bit++, start++) {
        const size_t count = lanes_with_bit(span, start, stride);
        if (count > 0)
            vf_store_strided(span->llrs + start, stride, count,
                             vf_clip(posteriors[bit] - priors[bit], DETECTOR_LIMIT));
    }
}

/* The log-probability of each of 2^bits labels, with 0 for the likeliest. */
INLINE void label_priors(const vf* priors, int bits, vf* labels)
{
    labels[0] = vf_all(0);
    for (int bit = 0; bit < bits; bit++) {
        const vf zero = vf_min(-priors[bit], vf_all(0));
        const vf one = vf_min(priors[bit], vf_all(0));
        for (size_t prefix = (size_t)1 << bit; prefix-- > 0;) {
            labels[2 * prefix + 1] = labels[prefix] + one;
            labels[2 * prefix] = labels[prefix] + zero;
        }
    }
}

/* Bit LLRs from the metrics of 2^bits labels, which are used up. Costs three steps a label. */
INLINE void marginalise(vf* labels, int bits, summing rule, vf* llrs)
{
    for (int bit = bits; bit-- > 0;) {
        vf zero = labels[0];
        vf one = labels[1];
        if (bit > 0)
            labels[0] = vf_combine(zero, one, rule);
        for (size_t prefix = 1; prefix < (size_t)1 << bit; prefix++) {
            zero = vf_combine(zero, labels[2 * prefix], rule);
            one = vf_combine(one, labels[2 * prefix + 1], rule);
            labels[prefix] = vf_combine(labels[2 * prefix], labels[2 * prefix + 1], rule);
        }
        llrs[bit] = one - zero;
    }
}

#endif
