/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SIMD_WEIGHTS_H
#define COOPDSM_KERNELS_DETECT_SIMD_WEIGHTS_H

/*
 * Sums of products of probabilities, written once for every way to hold a probability. A weight is
 * the probability itself, up to a factor, or its logarithm.
 */

#include "kernels/simd/simd.h"

/* For the copies of a kernel that constants make. Apart, they compile much more quickly. */
#define APART static __attribute__((noinline))

typedef enum {
    WEIGHTS_MAX = SUM_MAX,
    WEIGHTS_LOG_MAP = SUM_LOG_MAP,
    WEIGHTS_ROUGH = SUM_ROUGH,
    /* No logarithms: several times quicker, but a float spans only 87 nats below 1. */
    WEIGHTS_LINEAR,
} weight_kind;

/* The compiler may drop an addition of -0, but not one of +0. */
INLINE vf weight_zero(weight_kind kind)
{
    return vf_all(kind == WEIGHTS_LINEAR ? -0.0f : LOG_ZERO);
}

INLINE vf weight_one(weight_kind kind)
{
    return vf_all(kind == WEIGHTS_LINEAR ? 1.0f : -0.0f);
}

INLINE vf weight_product(weight_kind kind, vf a, vf b)
{
    return kind == WEIGHTS_LINEAR ? a * b : a + b;
}

INLINE vf weight_sum(weight_kind kind, vf a, vf b)
{
    return kind == WEIGHTS_LINEAR ? a + b : vf_combine(a, b, (summing)kind);
}

/* *sum += a b */
INLINE void weight_add(weight_kind kind, vf* sum, vf a, vf b)
{
    *sum = weight_sum(kind, *sum, weight_product(kind, a, b));
}

/* The same, or *sum = a b for the first term. */
INLINE void weight_gather(weight_kind kind, bool first, vf* sum, vf a, vf b)
{
    const vf product = weight_product(kind, a, b);
    *sum = first ? product : weight_sum(kind, *sum, product);
}

/* The weight of each of 2^bits labels, from the weights of each bit's 0 and 1. */
INLINE void label_weights(weight_kind kind, const vf* bit_weights, int bits, vf* labels)
{
    labels[0] = weight_one(kind);
    for (int bit = 0; bit < bits; bit++)
        for (size_t prefix = (size_t)1 << bit; prefix-- > 0;) {
            labels[2 * prefix + 1] = weight_product(kind, labels[prefix], bit_weights[2 * bit + 1]);
            labels[2 * prefix] = weight_product(kind, labels[prefix], bit_weights[2 * bit]);
        }
}

/* The reverse: for each bit, the sums over the labels with a 0 and a 1. Uses the labels up. */
INLINE void bit_sums(weight_kind kind, vf* labels, int bits, vf* sums)
{
    for (int bit = bits; bit-- > 0;) {
        vf zero = labels[0];
        vf one = labels[1];
        if (bit > 0)
            labels[0] = weight_sum(kind, zero, one);
        for (size_t prefix = 1; prefix < (size_t)1 << bit; prefix++) {
            zero = weight_sum(kind, zero, labels[2 * prefix]);
            one = weight_sum(kind, one, labels[2 * prefix + 1]);
            labels[prefix] = weight_sum(kind, labels[2 * prefix], labels[2 * prefix + 1]);
        }
        sums[2 * bit] = zero;
        sums[2 * bit + 1] = one;
    }
}

/*
 * The bits of a float, read as an integer, are its logarithm with straight lines between the powers
 * of 2. That is within 0.03 nats of the truth, but for a constant.
 */
#define BITS_A_NAT 12102203.0f
#define BITS_OF_ONE 1065353216.0f
#define BITS_AN_OCTAVE 8388608.0f

/*
 * About 1.5 e^(x - top), for x up to `top`, and at least e^-87. In a faint slot every x is close to
 * the top, and just below 1.5 the straight line has the slope of the logarithm.
 */
INLINE vf rough_exp(vf x, vf top)
{
    const vf bits = x * BITS_A_NAT + (BITS_OF_ONE + BITS_AN_OCTAVE / 2 - top * BITS_A_NAT);
    return (vf) __builtin_convertvector(vf_max(bits, vf_all(BITS_AN_OCTAVE)), vi);
}

/* About x^exponent. */
INLINE vf rough_power(vf x, float exponent)
{
    const vf bits = __builtin_convertvector((vi)x & INT32_MAX, vf);
    return (vf) __builtin_convertvector(bits * exponent + BITS_OF_ONE * (1 - exponent), vi);
}

/* ln(a / b) to 0.006, with a parabola between the powers of 2. It stays within 89 of 0. */
INLINE vf rough_log_ratio(vf a, vf b)
{
    const vi bits = (vi)vf_abs(a / b);
    const vf fraction = __builtin_convertvector(bits & ((int32_t)BITS_AN_OCTAVE - 1), vf);
    const float bend = 0.2403f / BITS_AN_OCTAVE;
    return __builtin_convertvector(bits - (int32_t)BITS_OF_ONE, vf) * (1 / BITS_A_NAT) +
           fraction * (bend - fraction * (bend / BITS_AN_OCTAVE));
}

#endif
