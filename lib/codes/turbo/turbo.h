/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_TURBO_TURBO_H
#define COOPDSM_CODES_TURBO_TURBO_H

/*
 * Parallel concatenated RSC codes. Component c encodes the information bits m through its own
 * permutation, p_c = RSC(m[P_c]), and is terminated by itself. The first has no permutation.
 */

#include "base/arena.h"
#include "codes/convolutional/rsc.h"

enum { TURBO_MAX_COMPONENTS = 5 };

typedef struct {
    size_t info_bits;
    rsc_code rsc;
    int components;
    const char* interleaver;
    uint64_t seed;
} turbo_design;

/*
 * Bits are numbered as in a mother codeword: the information bits, then for each component its
 * parity bits and its tail.
 */
typedef struct {
    turbo_design design;
    rsc_encoder encoder;
    uint32_t* permutations[TURBO_MAX_COMPONENTS]; /* NULL for the first */
} turbo_code;

coopdsm_status turbo_code_init(turbo_code* code, arena* memory, const turbo_design* design);

static inline size_t turbo_tail_bits(const turbo_code* code)
{
    return 2 * (size_t)code->design.rsc.memory;
}

/* Where a component's parity starts. For the number of components, the mother codeword's length. */
static inline size_t turbo_parity_start(const turbo_code* code, int component)
{
    const size_t info_bits = code->design.info_bits;
    return info_bits + (size_t)component * (info_bits + turbo_tail_bits(code));
}

/* Writes to `mother` the information bits, and the parity of `count` components from `first` on. */
void turbo_encode(const turbo_code* code, int first, int count, const uint8_t* bits,
                  uint8_t* mother);

#endif
