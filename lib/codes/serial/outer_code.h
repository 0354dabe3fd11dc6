/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_SERIAL_OUTER_CODE_H
#define COOPDSM_CODES_SERIAL_OUTER_CODE_H

/*
 * The outer code of a serial concatenation: one terminated RSC code, of which each bit may be sent
 * any number of times, or not at all. The mother codeword is the information bits, their parity
 * bits, and the tail's (input, parity) pairs.
 *
 * The decoder adds up the LLRs of a bit's copies, and runs the BCJR algorithm once. That gives each
 * bit's true posterior, and a copy's extrinsic is the posterior less what that copy said.
 */

#include "base/arena.h"
#include "codes/convolutional/rsc.h"
#include "codes/siso.h"

typedef struct {
    rsc_encoder encoder;
    size_t info_bits;
} outer_code;

static inline size_t outer_mother_bits(const outer_code* code)
{
    return 2 * (code->info_bits + (size_t)code->encoder.code.memory);
}

void outer_encode(const outer_code* code, const uint8_t* bits, uint8_t* mother);

/* Which bit each LLR that comes in is about. */
typedef struct {
    int parts;
    size_t lengths[CODE_MAX_PARTS];
    const uint32_t* indices[CODE_MAX_PARTS];
} part_lists;

/* A part with an error rate must hold information bits alone. */
coopdsm_status outer_siso_init(siso_decoder* siso, arena* memory, const outer_code* code,
                               const part_lists* lists);

#endif
