/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_REED_MULLER_RM_LIST_H
#define COOPDSM_CODES_REED_MULLER_RM_LIST_H

/* Recursive list decoding of a Reed-Muller code, or of a subcode given by parity checks. */

#include "base/arena.h"
#include "codes/reed_muller/reed_muller.h"

typedef struct {
    float penalty;
    bitset coefficients; /* by monomial */
} rm_path;

typedef struct {
    int order;
    int variables;
    int capacity;
    int count;
    rm_path* paths;
    rm_path* forks;
    /* Where checked[m] is set, monomial m's coefficient is the sum of those in checks[m]. */
    bitset checked;
    bitset* checks;
    /* By level: [path][2^level] */
    float* llrs[RM_MAX_VARIABLES + 1];
    uint8_t* words[RM_MAX_VARIABLES + 1];
    uint8_t* high_words[RM_MAX_VARIABLES + 1];
    /* By level: [path], the path that it grew from within that level's node */
    int* parents[RM_MAX_VARIABLES + 1];
    int* high_parents[RM_MAX_VARIABLES + 1];
    float* ranking;
} rm_list;

coopdsm_status rm_list_init(rm_list* list, arena* memory, int order, int variables, int capacity);

/* Keeps to the words whose coefficients in `check` add up to 0. */
void rm_list_restrict(rm_list* list, bitset check);

/* Leaves list->count candidates in list->paths. */
void rm_list_decode(rm_list* list, const float* llrs);

/* Reed's majority logic on hard bits, which are used up. Returns the coefficients by monomial. */
bitset rm_majority_decode(int order, int variables, uint8_t* bits);

#endif
