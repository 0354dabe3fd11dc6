/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_OUTCOME_H
#define COOPDSM_SCHEMES_RECEIVERS_OUTCOME_H

/*
 * What a receiver's attempts at a frame have come to.
 *
 * Without a judge, the first word that converges is final, and otherwise the one that expects the
 * fewest errors is kept. But a turbo decoder can converge on a wrong word, above all where loud
 * relays outweigh the source. So with a judge, a word is final only if the judge confirms
 * it, and otherwise the likeliest is kept.
 */

#include "schemes/receivers/word_judge.h"

typedef struct {
    word_judge* judge; /* or NULL */
    size_t length;
    uint8_t* bits;
    siso_decision decision; /* with the iterations of all attempts */
    bool has_word;
    bool converged; /* some attempt has, on this word */
    bool settled;   /* no further attempt is needed */
    bool has_score; /* it is worked out only when needed */
    word_score score;
} outcome;

static inline outcome outcome_in(uint8_t* bits, size_t length, word_judge* judge)
{
    return (outcome){.judge = judge, .length = length, .bits = bits};
}

bool outcome_is(const outcome* best, const uint8_t* bits);

/* Weighs one attempt's word against the best so far. */
void outcome_consider(outcome* best, const uint8_t* bits, siso_decision decision, bool converged);

/* The same for a decoder that cannot tell whether it has failed. Only the judge counts. */
void outcome_keep_likelier(outcome* best, const uint8_t* bits, siso_decision decision);

#endif
