/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_TURBO_RSC_PAIR_H
#define COOPDSM_CODES_TURBO_RSC_PAIR_H

/*
 * Two unterminated RSC codes, each sent whole as one part. Either each has half of the information
 * bits, or both have all, the second through an interleaver, which makes a turbo code with two
 * copies of the systematic bits. A branch's mother codeword is its inputs, then its parity bits.
 *
 * In the turbo code, a branch hands the other its extrinsic plus its own systematic channel value,
 * since the other has not seen that either.
 */

#include "base/arena.h"
#include "codes/convolutional/rsc.h"
#include "codes/siso.h"

typedef struct {
    rsc_encoder encoder;
    size_t steps;
    uint32_t* permutation; /* NULL if the two codes are separate */
} rsc_pair;

void rsc_pair_encode(const rsc_pair* codes, int branch, const uint8_t* bits, uint8_t* mother);

typedef struct {
    bool log_map;
    int iterations; /* between the branches, in each call to `decode` */
    /* Each half of the bits is read from the branch whose encoder had it first hand. */
    bool own_branches;
    const uint32_t* mother_index[2]; /* of each LLR that comes in */
} rsc_pair_options;

/* The first part's error_rate is the fraction of the bits on which the two encoders differed. */
coopdsm_status rsc_pair_siso_init(siso_decoder* siso, arena* memory, const rsc_pair* codes,
                                  const rsc_pair_options* options);

#endif
