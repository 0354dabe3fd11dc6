/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_TRELLIS_TTCM_H
#define COOPDSM_CODES_TRELLIS_TTCM_H

/*
 * Trellis coded 8PSK with up to three components. An input u = 2 z2 + z1 in state s gives the label
 * 2 u + z0, with z0 = s & 1, and leads to the state (s ^ z0 h0 ^ z1 h1 ^ z2 h2) >> 1.
 *
 * One component is TCM. A second one, behind an odd-even interleaver, gives the labels of the odd
 * positions, which is turbo TCM. A third, behind a random interleaver, gives its parity bits alone.
 */

#include "base/arena.h"
#include "kernels/trellis/symbol_map.h"

enum { TTCM_MAX_COMPONENTS = 3, TTCM_THIRD = 2 };

typedef struct {
    tcm_code trellis;
    size_t symbols;
    int components;
    uint32_t* permutations[TTCM_MAX_COMPONENTS]; /* NULL for the first */
} ttcm_code;

coopdsm_status ttcm_code_init(ttcm_code* code, arena* memory, const char* polynomials,
                              size_t symbols, int components, uint64_t seed);

void ttcm_encode_labels(const ttcm_code* code, const uint8_t* bits, uint8_t* labels);
void ttcm_encode_third(const ttcm_code* code, const uint8_t* bits, uint8_t* parity);

#endif
