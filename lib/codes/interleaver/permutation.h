/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_INTERLEAVER_PERMUTATION_H
#define COOPDSM_CODES_INTERLEAVER_PERMUTATION_H

/* Random permutations. They are part of the on-air format: no change may alter one. */

#include <stddef.h>
#include <stdint.h>

enum { INTERLEAVER_MAX_LENGTH = 1 << 22 };

/* What a permutation is for. Each use of a seed gets its own, and the first takes it as it is. */
typedef enum { USE_CODE = 0, USE_CHANNEL = 8, USE_SELECTION = 16 } interleaver_use;
uint64_t interleaver_seed(uint64_t seed, interleaver_use use, int index);

void interleaver_random(size_t length, uint64_t seed, uint32_t* permutation);

/* Random, but even positions stay even and odd ones odd. */
void interleaver_odd_even(size_t length, uint64_t seed, uint32_t* permutation);

static inline void permutation_invert(const uint32_t* permutation, size_t length, uint32_t* inverse)
{
    for (size_t i = 0; i < length; i++)
        inverse[permutation[i]] = (uint32_t)i;
}

#endif
