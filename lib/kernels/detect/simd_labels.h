/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SIMD_LABELS_H
#define COOPDSM_KERNELS_DETECT_SIMD_LABELS_H

/* From bit priors to label metrics and back, with a block in each lane. */

#include "kernels/detect/bit_span.h"
#include "kernels/detect/simd_transpose.h"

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

INLINE bool any_lane(vi mask)
{
#if defined(X86) && VECTOR_BYTES == 64
    return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#elif defined(X86)
    return X86(movemask_ps)((vf)mask) != 0;
#else
    int32_t any = 0;
    for (int lane = 0; lane < LANES; lane++)
        any |= mask[lane];
    return any != 0;
#endif
}

INLINE void load_priors(const bit_span* span, block_lanes lanes, vf* priors)
{
    const size_t bits = (size_t)span->block_bits;
    const size_t stride = bits * lanes.spacing;
    const size_t start = bits * lanes.first;
    const bool whole = lanes_with_bit(span, start + bits - 1, stride) == LANES;
    if (whole && span->priors)
        load_fields(span->priors + start, stride, bits, priors, 1);
    for (size_t bit = 0; bit < bits && whole; bit++)
        priors[bit] = span->priors ? vf_clip(priors[bit], PRIOR_LIMIT) : vf_all(0);
    for (size_t bit = 0; bit < bits && !whole; bit++) {
        const size_t count = lanes_with_bit(span, start + bit, stride);
        vf prior = vf_all(0);
        if (span->priors && count > 0)
            prior =
                vf_clip(vf_load_strided(span->priors + start + bit, stride, count), PRIOR_LIMIT);
        priors[bit] = vf_select(vi_lanes() < (int32_t)count, prior, vf_all(-PRIOR_LIMIT));
    }
}

static inline void store_some_llrs(const bit_span* span, size_t start, size_t stride,
                                   const vf* llrs)
{
    for (size_t lane = 0; lane < LANES; lane++, start += stride)
        for (size_t bit = 0; bit < (size_t)span->block_bits && start + bit < span->bits; bit++)
            memcpy(span->llrs + start + bit, (const float*)&llrs[bit] + lane, sizeof(float));
}

/* `block_bits` is the span's, and may be a constant. */
INLINE void store_llrs(const bit_span* span, int block_bits, block_lanes lanes, const vf* llrs)
{
    const size_t bits = (size_t)block_bits;
    const size_t stride = bits * lanes.spacing;
    const size_t start = bits * lanes.first;
    if (start + (LANES - 1) * stride + bits <= span->bits)
        store_fields(span->llrs + start, stride, bits, llrs, 1);
    else
        store_some_llrs(span, start, stride, llrs);
}

/* Uses the posteriors up. */
INLINE void store_extrinsics(const bit_span* span, block_lanes lanes, vf* posteriors,
                             const vf* priors)
{
    for (int bit = 0; bit < span->block_bits; bit++)
        posteriors[bit] = vf_clip(posteriors[bit] - priors[bit], DETECTOR_LIMIT);
    store_llrs(span, span->block_bits, lanes, posteriors);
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
