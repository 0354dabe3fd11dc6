/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_FRAME_DETECTOR_H
#define COOPDSM_SCHEMES_RECEIVERS_FRAME_DETECTOR_H

/*
 * The detecting half of the iterative receiver: chooses for each slot the detector that suits it.
 */

#include "modem/dsm/detector_choice.h"
#include "schemes/receivers/slot_detectors.h"

typedef enum { SLOT_AS_BLOCKS, SLOT_AS_SEQUENCE, SLOT_AS_BOTH } slot_method;

typedef struct {
    slot_detectors slots;
    float* metrics[COOPDSM_MAX_SENDERS];          /* NULL unless asked for, and few enough */
    dsm_sequence* sequences[COOPDSM_MAX_SENDERS]; /* NULL where there can be none */
    detector_choice choices[COOPDSM_MAX_SENDERS];
    slot_method methods[COOPDSM_MAX_SENDERS];
    float* spare;
    uint8_t* decisions;
} frame_detector;

coopdsm_status frame_detector_init(frame_detector* d, arena* memory, const decoder_request* request,
                                   detection_kind kind);

/*
 * After slot_detectors_observe, each of these three makes the soft values anew and without priors.
 * This one takes every block by itself.
 */
void frame_detector_start_blocks(frame_detector* d, summing rule);

/* Every slot that can be a sequence is one. `start` is as for dsm_sequence_start. */
void frame_detector_start_sequences(frame_detector* d, int start, summing rule);

/* Uses sequences where their score is higher. If that is nowhere, it makes nothing and says so. */
bool frame_detector_start_likeliest(frame_detector* d, summing rule);

/*
 * For a decoder that will not ask again, after frame_detector_start_blocks: puts the LLRs of
 * sequences in wherever their score is higher. Returns whether that is anywhere.
 */
bool frame_detector_add_sequences(frame_detector* d);

/* `priors` has an array a sender. */
void frame_detector_repeat(frame_detector* d, int slot, float* const* priors, summing rule);

/* Whether a sequence detector has a dearer method left, and the step to it. */
bool frame_detector_can_try_harder(const frame_detector* d);
void frame_detector_try_harder(frame_detector* d);

#endif
