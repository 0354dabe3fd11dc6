/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_TURBO_USER_CODES_H
#define COOPDSM_CODES_TURBO_USER_CODES_H

/*
 * Two users' unterminated RSC codes. If they cooperate, each encodes both users' bits, the second
 * through an interleaver, which makes a turbo code. A user's mother codeword is its inputs, then
 * its parity bits.
 */

#include "codes/convolutional/rsc.h"
#include "codes/convolutional/rsc_siso.h"

typedef struct {
    rsc_encoder encoder;
    size_t steps;
    uint32_t* permutation; /* NULL if the users do not cooperate */
} user_codes;

void user_encode(const user_codes* codes, int user, const uint8_t* bits, uint8_t* mother);

typedef struct {
    rsc_siso siso;
    uint32_t* places;  /* of each LLR that comes in */
    float* channel;    /* inputs, then parity */
    float* extrinsic;  /* likewise */
    float* from_other; /* what the other branch says of the inputs */
} user_branch;

typedef struct {
    const user_codes* codes;
    lane_layout layout;
    size_t plane;
    user_branch branches[2];
    uint32_t* bit_places;
    uint32_t* lanes_to[2]; /* from the other branch's order to this one's */
    float* work;
    float* posterior; /* of all information bits, in their order */
    float exchange_error_rate;
} user_decoder;

/* mother_index[user] says which bit each LLR is about. */
coopdsm_status user_decoder_init(user_decoder* d, arena* memory, const user_codes* codes,
                                 bool exact, const uint32_t* const mother_index[2]);

void user_decoder_reset(user_decoder* d);

/* Leaves what was learnt so far. llrs[user] may be NULL. */
void user_decoder_load(user_decoder* d, const float* const* llrs);

void user_decoder_iterate(user_decoder* d, int iterations);

/* What the codes say of each of a user's LLRs, that LLR left out. */
void user_decoder_feedback(user_decoder* d, int user, float* llrs);

/*
 * Returns how many bits are likely to be wrong. With `own_branches`, a user's bits are read from
 * its own branch, since the other user may have misheard them. Otherwise one decoder gives all.
 */
float user_decoder_decide(user_decoder* d, bool own_branches, uint8_t* bits);

#endif
