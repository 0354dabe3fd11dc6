/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_REED_MULLER_REED_MULLER_H
#define COOPDSM_CODES_REED_MULLER_REED_MULLER_H

/*
 * The subcode |q1|q1 + q2| of R(r, n), where q1 encodes the message in R(r, n - 1), and q2 encodes
 * a linear function of it in R(r - 1, n - 1). A monomial is the set of its variables, as a number.
 */

#include "base/settings.h"
#include "codes/reed_muller/bitset.h"

enum { RM_MAX_VARIABLES = 8, RM_MAX_HALF = 128 };

typedef struct {
    int order;
    int variables;
    int half; /* the length of q1 */
    int info_bits;
    int q2_bits;
    uint8_t monomials[RM_MAX_HALF];    /* of the message's bits */
    uint8_t q2_monomials[RM_MAX_HALF]; /* of q2's */
    bitset map[RM_MAX_HALF];           /* the message bits that add up to each bit of q2 */
} rm_code;

/* Reads rm-code and rm-construction, and leaves the map empty. */
coopdsm_status rm_code_init(rm_code* code, const coopdsm_settings* settings);

/* Writes 2 * half bits. */
void rm_encode(const rm_code* code, const bitset* message, uint8_t* word);

/*
 * Whether the second half alone determines the message. If so, message bit i is the sum of those
 * coefficients of that half which inverse[i] picks, counted like the message's.
 */
bool rm_invert_second_half(const rm_code* code, bitset* inverse);

static inline bitset rm_message_of(const rm_code* code, const uint8_t* bits)
{
    bitset message = {{0}};
    for (int i = 0; i < code->info_bits; i++)
        message.words[i / 64] |= (uint64_t)(bits[i] & 1) << i % 64;
    return message;
}

#endif
