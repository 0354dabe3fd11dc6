/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_POLAR_POLAR_H
#define COOPDSM_CODES_POLAR_POLAR_H

/*
 * A polar code of length 2n as two nested ones of length n: |q1|q1 + q2|.
 *
 * q1 has all K bits, on the most reliable of its n coefficients. Of the K most reliable
 * coefficients of the whole length, some number K2 lie in q2's half. So q2 has K2 bits, and they
 * are those that q1 protects least. Decoding the whole finds them in q2 first, and they are then
 * frozen in q1. So it decodes as the ordinary polar code of length 2n does, while either half alone
 * still gives all the bits.
 *
 * Reliability is the polarisation weight: the sum of 2^(j/4) over the variables j that a monomial
 * lacks. It is the same for any channel. Everything here is part of the on-air format.
 */

#include "codes/polar/list_decoder.h"
#include "codes/siso.h"

typedef struct {
    int variables; /* of a half */
    int half;
    int info_bits;
    int q2_bits;
    /* From the most reliable down. Bit i lies on order[i] in q1, and bit K - K2 + i there in q2. */
    int* order;
} polar_code;

/* The half length is the first power of two that is at least 3K/2. */
coopdsm_status polar_code_init(polar_code* code, arena* memory, size_t info_bits);

/* Writes 2 * half bits. */
void polar_encode(const polar_code* code, const uint8_t* bits, uint8_t* word);

typedef struct {
    int list_size;
    /* Also decode each half by itself, and take the likeliest word of all. */
    bool halves_too;
    const uint32_t* positions[2]; /* in the word, of each LLR of a half */
} polar_options;

coopdsm_status polar_siso_init(siso_decoder* siso, arena* memory, const polar_code* code,
                               const polar_options* options);

#endif
