/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_REED_MULLER_RM_DECODER_H
#define COOPDSM_CODES_REED_MULLER_RM_DECODER_H

/*
 * Decodes the Reed-Muller subcode from one or two parts of the word.
 *
 * With x_i = 1 - 2 c_i, a word's log-likelihood is -1/2 sum_i L_i x_i, and each c_i is a parity of
 * the message. So the log-likelihoods of all messages are one Walsh-Hadamard transform, whose peak
 * is the maximum-likelihood decision. Codes with too many messages for that are decoded by lists.
 */

#include "codes/polar/list_decoder.h"
#include "codes/reed_muller/reed_muller.h"

/* What is known of a stretch of the word. */
typedef struct {
    int start;
    int length;
    const float* llrs;    /* NULL if the part is missing */
    const float* metrics; /* [block][label]; may be NULL, and is the better evidence if not */
    int block_bits;
    float error_rate; /* of the message that its encoder was given */
} rm_part;

typedef struct {
    const rm_code* code;
    bool hard;
    bool invertible;
    bitset inverse[RM_MAX_HALF];
    float neighbours; /* the first halves of minimum weight */
    /* Maximum likelihood */
    uint32_t columns[2 * RM_MAX_HALF]; /* the message bits that add up to each bit of the word */
    uint32_t* masks;
    float* values;
    float* spectra[2];
    /* Lists */
    polar_list whole;
    polar_list half;
    bitset* candidates;
    float* scores[2];
} rm_decoder;

/* Beyond this many message bits, lists take over from maximum likelihood. */
enum { RM_LARGEST_ML = 16 };

/*
 * `list_size` 0 asks for maximum likelihood. `block_bits` is the most that metrics will come with.
 */
coopdsm_status rm_decoder_init(rm_decoder* d, arena* memory, const rm_code* code, bool hard,
                               int list_size, int block_bits);

/* LLRs must be finite. Returns the probability that the word is wrong. */
float rm_decode(rm_decoder* d, const rm_part parts[2], uint8_t* bits);

#endif
