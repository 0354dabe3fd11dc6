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
    float* source_llrs; /* without priors. The caller keeps them here */
} word_judge;

/* For a scheme with one user. */
coopdsm_status word_judge_init(word_judge* judge, arena* memory, const slot_detectors* slots);

/* ln p(all slots that were heard | bits), up to a term that is the same for every word. */
double word_judge_score(word_judge* judge, const uint8_t* bits);

/*
 * Whether the source's slot by itself speaks for the word. With the coded bits c_i, its evidence is
 *     e = sum_i ln 2 P(c_i | LLR_i).
 * For a word that has nothing to do with the slot, exp(e) has the mean 1. So by Markov's inequality
 * such a word passes a threshold with a probability of exp(-threshold) at most.
 */
bool word_judge_confirms(word_judge* judge, const uint8_t* bits);

#endif
