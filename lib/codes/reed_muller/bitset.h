/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_REED_MULLER_BITSET_H
#define COOPDSM_CODES_REED_MULLER_BITSET_H

#include <stdbool.h>
#include <stdint.h>

/* A vector over GF(2) of up to 256 entries. */
enum { BITSET_WORDS = 4 };
typedef struct {
    uint64_t words[BITSET_WORDS];
} bitset;

static inline bool bitset_get(const bitset* set, int index)
{
    return set->words[index / 64] >> index % 64 & 1;
}

static inline void bitset_flip(bitset* set, int index)
{
    set->words[index / 64] ^= (uint64_t)1 << index % 64;
}

static inline void bitset_add(bitset* set, const bitset* other)
{
    for (int w = 0; w < BITSET_WORDS; w++)
        set->words[w] ^= other->words[w];
}

static inline bool bitset_dot(const bitset* a, const bitset* b)
{
    uint64_t sum = 0;
    for (int w = 0; w < BITSET_WORDS; w++)
        sum ^= a->words[w] & b->words[w];
    return __builtin_parityll(sum);
}

#endif
