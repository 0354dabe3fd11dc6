/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIMD_LABELS_H
#define COOPDSM_KERNELS_SIMD_LABELS_H

/* From bit priors to label metrics and back, with a block in each lane. */

#include "kernels/bit_span.h"
#include "kernels/simd.h"

/* How many blocks from `first` on have bit number `bit`. */
INLINE size_t blocks_with_bit(const bit_span* span, size_t first, int bit)
{
    const size_t width = (size_t)span->block_bits;
    const size_t start = first * width + (size_t)bit;
    if (start + (LANES - 1) * width < span->bits)
        return LANES;
    return start < span->bits ? (span->bits - start + width - 1) / width : 0;
}

INLINE void load_priors(const bit_span* span, size_t first, vf* priors)
{
    const size_t width = (size_t)span->block_bits;
    for (int bit = 0; bit < span->block_bits; bit++) {
        const size_t count = blocks_with_bit(span, first, bit);
        priors[bit] = vf_all(0);
        if (span->priors && count > 0)
            priors[bit] = vf_clip(vf_load_strided(span->priors + first * width + bit, width, count),
                                  PRIOR_LIMIT);
        if (count < LANES)
            priors[bit] = vf_select(vi_lanes() < (int32_t)count, priors[bit], vf_all(-PRIOR_LIMIT));
    }
}

INLINE void store_extrinsics(const bit_span* span, size_t first, const vf* posteriors,
                             const vf* priors)
{
    const size_t width = (size_t)span->block_bits;
    for (int bit = 0; bit < span->block_bits; bit++) {
        const size_t count = blocks_with_bit(span, first, bit);
        if (count > 0)
            vf_store_strided(span->llrs + first * width + bit, width, count,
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
INLINE void marginalise(vf* labels, int bits, bool exact, vf* llrs)
{
    for (int bit = bits - 1; bit >= 0; bit--) {
        vf zero = labels[0];
        vf one = labels[1];
        if (bit > 0)
            labels[0] = vf_combine(zero, one, exact);
        for (size_t prefix = 1; prefix < (size_t)1 << bit; prefix++) {
            zero = vf_combine(zero, labels[2 * prefix], exact);
            one = vf_combine(one, labels[2 * prefix + 1], exact);
            labels[prefix] = vf_combine(labels[2 * prefix], labels[2 * prefix + 1], exact);
        }
        llrs[bit] = one - zero;
    }
}

#endif
