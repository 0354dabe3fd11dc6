/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_WORD_JUDGE_H
#define COOPDSM_SCHEMES_RECEIVERS_WORD_JUDGE_H

/* Judges decoded words by encoding them again, and comparing the result with what was heard. */

#include "schemes/receivers/slot_detectors.h"

/* What counts as certain: odds of a million to one, in nats. */
#define CERTAIN_NATS 13.8f

typedef struct {
    const slot_detectors* slots;
    uint8_t* mother;
    uint8_t* coded;
    coopdsm_complex* sent[COOPDSM_MAX_NT];
    float* llrs[COOPDSM_MAX_SENDERS];
    /* ln of the odds that a sender had the word right. Its slot can say no more than that. */
    float trust[COOPDSM_MAX_SENDERS];
} word_judge;

/* For a scheme with one user. */
coopdsm_status word_judge_init(word_judge* judge, arena* memory, const slot_detectors* slots);

/* Begins a frame, whose senders report these error rates. */
void word_judge_start(word_judge* judge, const siso_part* parts);

/* Keeps the detectors' present LLRs for word_judge_confirms. They must have had no priors. */
void word_judge_take_llrs(word_judge* judge);

/* ln p(slot | word) for each slot, up to a term that is the same for every word. */
typedef struct {
    double slots[COOPDSM_MAX_SENDERS];
} word_score;

word_score word_judge_score(word_judge* judge, const uint8_t* bits);

/* Whether a word with the score `a` is likelier than one with `b`. */
bool word_judge_prefers(const word_judge* judge, const word_score* a, const word_score* b);

/*
 * Whether the source's slot by itself speaks for the word, and no relay's speaks against it. With
 * the coded bits c_i, a slot's evidence is
 *     e = sum_i ln 2 P(c_i | LLR_i).
 * For a word that has nothing to do with the slot, exp(e) has the mean 1. So by Markov's inequality
 * such a word passes a threshold with a probability of exp(-threshold) at most. The true word falls
 * below minus that threshold as rarely.
 */
bool word_judge_confirms(word_judge* judge, const uint8_t* bits);

#endif
