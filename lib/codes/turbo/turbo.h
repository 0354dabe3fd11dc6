/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_TURBO_TURBO_H
#define COOPDSM_CODES_TURBO_TURBO_H

/* Parallel concatenated RSC codes whose bits are shared out among a source and its relays. */

#include "base/arena.h"
#include "codes/convolutional/rsc.h"

#include <gr-coopdsm/scheme.h>

enum { TURBO_MAX_COMPONENTS = COOPDSM_MAX_SENDERS + 1 };

typedef struct {
    size_t info_bits;
    rsc_code rsc;
    int source_components; /* 1 or 2; each relay adds one */
    int relays;
    bool punctured; /* the source sends its two parities alternately */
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
    int components;
    uint32_t* permutations[TURBO_MAX_COMPONENTS]; /* NULL for the first */
    size_t coded_bits[COOPDSM_MAX_SENDERS];
    uint32_t* mother_index[COOPDSM_MAX_SENDERS]; /* of each coded bit */
} turbo_code;

coopdsm_status turbo_code_init(turbo_code* code, arena* memory, const turbo_design* design);

static inline size_t turbo_tail_bits(const turbo_code* code)
{
    return 2 * (size_t)code->design.rsc.memory;
}

/* Where a component's parity starts. For code->components, the mother codeword's length. */
static inline size_t turbo_parity_start(const turbo_code* code, int component)
{
    const size_t info_bits = code->design.info_bits;
    return info_bits + (size_t)component * (info_bits + turbo_tail_bits(code));
}

static inline int turbo_sender_of(const turbo_code* code, int component)
{
    return component < code->design.source_components
               ? 0
               : component - code->design.source_components + 1;
}

/* Fills those parts of `mother` that `sender` sends. */
void turbo_encode_mother(const turbo_code* code, int sender, const uint8_t* bits, uint8_t* mother);

#endif
