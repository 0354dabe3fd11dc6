/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Reed's majority logic: the sum over any coset of a top monomial's variables is its coefficient.
 */
#include "codes/reed_muller/rm_majority.h"

#include "codes/polar/list_decoder.h"

/* Each coset of the monomial's variables gives one vote. A tie counts as 0. */
static bool vote(unsigned monomial, unsigned length, const uint8_t* bits)
{
    uint8_t sums[2 * RM_MAX_HALF] = {0};
    for (unsigned point = 0; point < length; point++)
        sums[point & ~monomial] ^= bits[point];
    unsigned ones = 0;
    for (unsigned point = 0; point < length; point++)
        ones += sums[point];
    return 2 * ones > length >> __builtin_popcount(monomial);
}

bitset rm_majority_decode(int order, int variables, uint8_t* bits)
{
    const unsigned length = 1u << variables;
    bitset coefficients = {{0}};
    for (int degree = order; degree >= 0; degree--) {
        uint8_t found[2 * RM_MAX_HALF] = {0};
        for (unsigned monomial = 0; monomial < length; monomial++)
            if (__builtin_popcount(monomial) == degree && vote(monomial, length, bits)) {
                found[monomial] = 1;
                bitset_flip(&coefficients, (int)monomial);
            }
        polar_transform(found, (int)length);
        for (unsigned point = 0; point < length; point++)
            bits[point] ^= found[point];
    }
    return coefficients;
}
