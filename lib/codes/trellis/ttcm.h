/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_TRELLIS_TTCM_H
#define COOPDSM_CODES_TRELLIS_TTCM_H

/*
 * Trellis coded 8PSK with up to three components: TCM, TTCM's second encoder, and a relay's. The
 * mother codeword is three label bits a symbol, then the relay's parity bit a symbol.
 */

#include "base/arena.h"
#include "kernels/trellis/symbol_map.h"

enum { TTCM_MAX_COMPONENTS = 3, TTCM_RELAY = 2 };

typedef struct {
    tcm_code trellis;
    size_t symbols;
    int components;
    uint32_t* permutations[TTCM_MAX_COMPONENTS]; /* NULL for the first */
} ttcm_code;

coopdsm_status ttcm_code_init(ttcm_code* code, arena* memory, const char* polynomials,
                              size_t symbols, int components, uint64_t seed);

void ttcm_encode_source(const ttcm_code* code, const uint8_t* bits, uint8_t* labels);
void ttcm_encode_relay(const ttcm_code* code, const uint8_t* bits, uint8_t* parity);

#endif
