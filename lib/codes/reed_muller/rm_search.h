/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_REED_MULLER_RM_SEARCH_H
#define COOPDSM_CODES_REED_MULLER_RM_SEARCH_H

#include "codes/reed_muller/rm_map.h"

#include <gr-coopdsm/reed_muller.h>

enum { RM_MAX_ENUMERATED_BITS = 26 };

/* Keeps the best codes that a search comes across, the best first. */
typedef struct {
    coopdsm_rm_candidate* best;
    size_t capacity;
    size_t count;
} rm_ranking;

void rm_search(rm_code code, coopdsm_rm_space space, uint64_t trials, uint64_t seed,
               rm_ranking* ranking);

/* Ranks this one code. */
void rm_weigh(const rm_code* code, rm_ranking* ranking);

#endif
