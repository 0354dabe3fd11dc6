/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/interleaver/permutation.h"

#include "base/splitmix.h"

uint64_t interleaver_seed(uint64_t seed, interleaver_use use, int index)
{
    return seed ^ (uint64_t)((int)use + index) * 0xd1342543de82ef95u;
}

/* Fisher-Yates among the positions that are equal modulo `classes`. */
static void shuffle(size_t length, uint64_t seed, size_t classes, uint32_t* permutation)
{
    for (size_t i = 0; i < length; i++) {
        const size_t j = splitmix_below(&seed, (uint32_t)(i / classes + 1)) * classes + i % classes;
        permutation[i] = j < i ? permutation[j] : 0;
        permutation[j] = (uint32_t)i;
    }
}

void interleaver_random(size_t length, uint64_t seed, uint32_t* permutation)
{
    shuffle(length, seed, 1, permutation);
}

void interleaver_odd_even(size_t length, uint64_t seed, uint32_t* permutation)
{
    shuffle(length, seed, 2, permutation);
}
