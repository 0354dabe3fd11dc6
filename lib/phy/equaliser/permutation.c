/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A permutation p has the weight of the product over the slots k of chance[p(k)][k]. Sums over
 * permutations run forwards and backwards over the sets of antennas that are used so far, which
 * takes n 2^n steps instead of n!.
 */
#include "phy/equaliser/permutation.h"

#include <string.h>

/* A wrong channel or a hit must not rule an antenna out for the whole block. */
static const float LEAST_CHANCE = 1e-3f;

void weigh_permutations(int size, const float* chances, size_t stride,
                        float factors[MOST_PERMUTED][MOST_PERMUTED])
{
    const unsigned all = (1u << size) - 1;
    float before[1 << MOST_PERMUTED], after[1 << MOST_PERMUTED];
    memset(before, 0, (all + 1) * sizeof *before);
    before[0] = after[all] = 1;
    for (unsigned used = 0; used < all; used++) {
        const float* slot = chances + __builtin_popcount(used);
        for (unsigned left = all & ~used; left; left &= left - 1) {
            const int antenna = __builtin_ctz(left);
            before[used | 1u << antenna] +=
                before[used] * (slot[(size_t)antenna * stride] + LEAST_CHANCE);
        }
    }
    memset(factors, 0, (size_t)size * sizeof *factors);
    for (unsigned used = all; used-- > 0;) {
        const int slot = __builtin_popcount(used);
        after[used] = 0;
        for (unsigned left = all & ~used; left; left &= left - 1) {
            const int antenna = __builtin_ctz(left);
            const float rest = after[used | 1u << antenna];
            after[used] += rest * (chances[(size_t)antenna * stride + (size_t)slot] + LEAST_CHANCE);
            factors[antenna][slot] += before[used] * rest;
        }
    }
    for (int slot = 0; slot < size; slot++) {
        float total = 1e-36f;
        for (int antenna = 0; antenna < size; antenna++)
            total += factors[antenna][slot] * chances[(size_t)antenna * stride + (size_t)slot];
        for (int antenna = 0; antenna < size; antenna++)
            factors[antenna][slot] /= total;
    }
}
