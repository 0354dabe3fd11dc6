/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SIMD_PERMUTATIONS_H
#define COOPDSM_KERNELS_DETECT_SIMD_PERMUTATIONS_H

/*
 * Sums over DSM's permutations, with a block in each lane. Slot t takes the antenna of slot p(t)
 * with the weight w[t][p(t)], and the bits of p's rank have priors. So p has the weight
 *     W(p) = prior(rank of p) prod_t w[t][p(t)].
 * Wanted are the sums of W over the permutations with each value of each bit, and over those with
 * p(t) = j. The latter leave out w[t][j] itself.
 */

#include "kernels/detect/dsm.h"
#include "kernels/detect/simd_weights.h"

typedef struct {
    const vf* pairs;  /* w, as [t][j] */
    const vf* priors; /* [bit][0, 1], or NULL */
    vf* others;       /* [t][j] */
    vf* bits;         /* [bit][0, 1], or NULL if they are not wanted */
} permutation_sums;

/* For any number of antennas. Rough sums are made exact ones. `scratch` has dsm_permutation_rows
 * rows. */
void KERNEL_NAME(dsm_sum_permutations)(const dsm_alphabet* alphabet, weight_kind kind,
                                       const permutation_sums* sums, float* scratch);

static const uint8_t ORDERS_OF_FOUR[24][4] = {
    {0, 1, 2, 3}, {0, 1, 3, 2}, {0, 2, 1, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}, {0, 3, 2, 1},
    {1, 0, 2, 3}, {1, 0, 3, 2}, {1, 2, 0, 3}, {1, 2, 3, 0}, {1, 3, 0, 2}, {1, 3, 2, 0},
    {2, 0, 1, 3}, {2, 0, 3, 1}, {2, 1, 0, 3}, {2, 1, 3, 0}, {2, 3, 0, 1}, {2, 3, 1, 0},
    {3, 0, 1, 2}, {3, 0, 2, 1}, {3, 1, 0, 2}, {3, 1, 2, 0}, {3, 2, 0, 1}, {3, 2, 1, 0}};

/* Whether bit `index` was clear. In unrolled loops the compiler knows the answer. */
INLINE bool first_visit(unsigned* seen, int index)
{
    const bool first = !(*seen >> index & 1);
    *seen |= 1u << index;
    return first;
}

/* From sums over each choice (a, b) of the slots t and t + 1 together, to those of each slot. */
INLINE void split_slots(weight_kind kind, const vf* pairs, const vf* joint, unsigned present, int t,
                        vf* others)
{
    unsigned seen = 0;
    UNROLLED_FOR (int both = 0; both < 16; both++) {
        const int a = 4 * t + both / 4;
        const int b = 4 * t + 4 + both % 4;
        if (present >> both & 1) {
            weight_gather(kind, first_visit(&seen, a), &others[a], joint[both], pairs[b]);
            weight_gather(kind, first_visit(&seen, b), &others[b], joint[both], pairs[a]);
        }
    }
    UNROLLED_FOR (int pair = 4 * t; pair < 4 * t + 8; pair++)
        if (first_visit(&seen, pair))
            others[pair] = weight_zero(kind);
}

/*
 * Over the first 8 `octets` orders of four slots. Each is the product of a head, which is two
 * slots, and a tail, and both are shared with other orders. `ranks` gets each order's W. Where
 * `priors` is NULL they are all 1, and `others` may be NULL too.
 */
INLINE void sum_orders_of_four(weight_kind kind, int octets, const vf* pairs, const vf* priors,
                               vf* ranks, vf* others)
{
    vf heads[16];
    vf tails[16];
    unsigned seen_heads = 0;
    unsigned seen_tails = 0;
    UNROLLED_FOR (int octet = 0; octet < octets; octet++)
        UNROLLED_FOR (int rank = 8 * octet; rank < 8 * octet + 8; rank++) {
            const uint8_t* p = ORDERS_OF_FOUR[rank];
            const vf prior = priors ? priors[rank] : weight_one(kind);
            const vf head = weight_product(kind, pairs[p[0]], pairs[4 + p[1]]);
            const vf tail = weight_product(kind, pairs[8 + p[2]], pairs[12 + p[3]]);
            const int h = 4 * p[0] + p[1];
            const int t = 4 * p[2] + p[3];
            ranks[rank] = weight_product(kind, weight_product(kind, prior, head), tail);
            weight_gather(kind, first_visit(&seen_heads, h), &heads[h], prior, tail);
            weight_gather(kind, first_visit(&seen_tails, t), &tails[t], prior, head);
        }
    if (others) {
        split_slots(kind, pairs, heads, seen_heads, 0, others);
        split_slots(kind, pairs, tails, seen_tails, 2, others);
    }
}

/* The orders of two or three slots are those of four that leave the first ones alone. */
INLINE void sum_short_orders(weight_kind kind, int nt, const vf* pairs, const vf* priors, vf* ranks,
                             vf* others)
{
    const int fixed = 4 - nt;
    unsigned seen = 0;
    UNROLLED_FOR (int rank = 0; rank < 2 * nt - 2; rank++) {
        const uint8_t* p = ORDERS_OF_FOUR[rank] + fixed;
        UNROLLED_FOR (int t = 0; t < nt; t++) {
            const int pair = t * nt + p[t] - fixed;
            vf rest = priors ? priors[rank] : weight_one(kind);
            UNROLLED_FOR (int other = 0; other < nt; other++)
                if (other != t)
                    rest = weight_product(kind, rest, pairs[other * nt + p[other] - fixed]);
            weight_gather(kind, first_visit(&seen, pair), &others[pair], rest, weight_one(kind));
            ranks[rank] = weight_product(kind, rest, pairs[pair]);
        }
    }
    UNROLLED_FOR (int pair = 0; pair < nt * nt; pair++)
        if (first_visit(&seen, pair))
            others[pair] = weight_zero(kind);
}

/* For a constant nt up to 4. */
INLINE void sum_few_permutations(weight_kind kind, int nt, const vf* pairs, const vf* priors,
                                 vf* others, vf* bits)
{
    const int index_bits = 1 << (nt - 2);
    vf labels[16];
    vf ranks[16];
    if (priors)
        label_weights(kind, priors, index_bits, labels);
    if (nt == 4)
        sum_orders_of_four(kind, 2, pairs, priors ? labels : NULL, ranks, others);
    else
        sum_short_orders(kind, nt, pairs, priors ? labels : NULL, ranks, others);
    if (bits)
        bit_sums(kind, ranks, index_bits, bits);
}

/* Inlines the sums where nt is a small constant. */
INLINE void sum_permutations(const dsm_alphabet* alphabet, int nt, weight_kind kind,
                             permutation_sums sums, float* scratch)
{
    if (__builtin_constant_p(nt) && nt <= 4)
        sum_few_permutations(kind, nt, sums.pairs, sums.priors, sums.others, sums.bits);
    else
        KERNEL_NAME(dsm_sum_permutations)(alphabet, kind, &sums, scratch);
}

#endif
