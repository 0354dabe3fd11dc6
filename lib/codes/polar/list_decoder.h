/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_POLAR_LIST_DECODER_H
#define COOPDSM_CODES_POLAR_LIST_DECODER_H

/*
 * Successive-cancellation list decoding of any code whose words are the transform of some
 * coefficients: polar codes, Reed-Muller codes, and their subcodes. Coefficient m belongs to the
 * monomial whose variables are the bits of m. Sets of coefficients are arrays of 64-bit words.
 */

#include "base/arena.h"

enum { POLAR_MAX_VARIABLES = 14 };

/* Coefficients of monomials to values at points, or back: the transform is its own inverse. */
void polar_transform(uint8_t* values, int length);

typedef struct {
    int variables;
    size_t set_words;
    int capacity;
    int count;
    /* By path, and room for the paths that grow from them. */
    float* penalties[2];
    uint64_t* coefficients[2];
    /* By coefficient: free, or the sum of those in its check, or else 0. */
    bool* free;
    uint64_t** checks;
    /* By level: [path][2^level] */
    float* llrs[POLAR_MAX_VARIABLES + 1];
    uint8_t* words[POLAR_MAX_VARIABLES + 1];
    uint8_t* high_words[POLAR_MAX_VARIABLES + 1];
    /* By level: [path], the path that it grew from within that level's node */
    int* parents[POLAR_MAX_VARIABLES + 1];
    int* high_parents[POLAR_MAX_VARIABLES + 1];
    float* ranking;
} polar_list;

/*
 * Every coefficient starts out frozen at 0. Set `free` for the others. A capacity of 1 is plain SC.
 */
coopdsm_status polar_list_init(polar_list* list, arena* memory, int variables, int capacity);

/* Keeps to the words in which the `count` listed coefficients add up to 0. */
coopdsm_status polar_list_restrict(polar_list* list, arena* memory, const int* members, int count);

/* Leaves list->count paths. */
void polar_list_decode(polar_list* list, const float* llrs);

static inline bool polar_list_coefficient(const polar_list* list, int path, int index)
{
    return list->coefficients[0][(size_t)path * list->set_words + (size_t)index / 64] >>
               index % 64 &
           1;
}

#endif
