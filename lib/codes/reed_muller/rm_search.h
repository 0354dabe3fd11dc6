/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_REED_MULLER_RM_SEARCH_H
#define COOPDSM_CODES_REED_MULLER_RM_SEARCH_H

#include "codes/reed_muller/reed_muller.h"

#include <gr-coopdsm/reed_muller.h>

/* Keeps the best codes that a search comes across, the best first. */
typedef struct {
    coopdsm_rm_candidate* best;
    size_t capacity;
    size_t count;
} rm_ranking;

void rm_search(rm_code code, coopdsm_rm_space space, uint64_t trials, uint64_t seed,
               rm_ranking* ranking);

/* Sets the map to select the bits chosen[0], chosen[1], ..., counted from 0. */
void rm_code_choose(rm_code* code, const int* chosen);

/* Sets a map with which the relay's half alone determines the message. */
void rm_code_choose_decodable(rm_code* code);

/* Selects bits at random, in rising order. */
void rm_draw_selection(const rm_code* code, uint64_t* state, int* chosen);

#endif
