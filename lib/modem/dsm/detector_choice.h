/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_DSM_DETECTOR_CHOICE_H
#define COOPDSM_MODEM_DSM_DETECTOR_CHOICE_H

/*
 * Chooses between DSM's two detectors by how well each predicts the samples.
 *
 * Both take a block to be Y = H S + N, and differ in where H comes from. The two-block detector has
 * it from the block before, and the sequence detector from a fit to the frame. So one score serves
 * both, the log-likelihood of a block whose S is unknown:
 *     ln p(Y | H) = ln mean_S exp(-|Y - H S|^2 / v) - nt nr ln(pi v).
 * The fit has seen the block that it is scored on. Leaving the block out would on average cost one
 * nat for each real number that is fitted (Akaike's criterion), and that is taken off.
 *
 * A fit can go wrong in a part of the frame, so the choice is made for each chunk. It is the
 * likeliest path through the chunks, if a change of detector is expected once in a frame.
 */

#include "modem/dsm/sequence_detector.h"

typedef struct {
    size_t chunks;
    float* tables;     /* matches and means of one chunk */
    float* leads;      /* of the best path with the sequence detector in a chunk, over the other */
    bool* as_sequence; /* the choice, for each chunk */
    size_t chosen;     /* how many of those are true */
} detector_choice;

void detector_choice_init(detector_choice* choice, arena* memory, const dsm_sequence* sequence);

/* After dsm_sequence_start, and perhaps some passes. */
void detector_choose(detector_choice* choice, dsm_sequence* sequence, const detector* two_block);

/* Overwrites the two-block detector's LLRs wherever the sequence detector is chosen. */
void detector_choice_merge(const detector_choice* choice, const detector* two_block,
                           const float* of_sequence, float* llrs);

#endif
