/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_REED_MULLER_RM_MAP_H
#define COOPDSM_CODES_REED_MULLER_RM_MAP_H

/* Ways to set the map from the message to q2, and its form as text. */

#include "codes/reed_muller/reed_muller.h"

/* From a list of bits or of sums of bits, counted from 1. */
coopdsm_status rm_code_parse(rm_code* code, const char* text);

/* The reverse. Returns whether it fitted. */
bool rm_code_describe(const rm_code* code, char* text, size_t size);

/* Sets the map to select the bits chosen[0], chosen[1], ..., counted from 0. */
void rm_code_choose(rm_code* code, const int* chosen);

/* Sets a map with which the second half alone determines the message. */
void rm_code_choose_decodable(rm_code* code);

/* Selects bits at random, in rising order. */
void rm_draw_selection(const rm_code* code, uint64_t* state, int* chosen);

#endif
