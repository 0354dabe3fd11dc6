/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_FRAME_DETECTOR_H
#define COOPDSM_SCHEMES_RECEIVERS_FRAME_DETECTOR_H

/*
 * The detecting half of the iterative receiver: chooses for each slot the detector that suits it.
 */

#include "modem/dsm/sequence_detector.h"
#include "schemes/receivers/slot_detectors.h"

typedef struct {
    slot_detectors slots;
    float* metrics[COOPDSM_MAX_SENDERS];          /* NULL unless asked for, and few enough */
    dsm_sequence* sequences[COOPDSM_MAX_SENDERS]; /* NULL where there can be none */
    bool as_sequence[COOPDSM_MAX_SENDERS];
    float* spare;
    uint8_t* decisions;
} frame_detector;

coopdsm_status frame_detector_init(frame_detector* d, arena* memory, const decoder_request* request,
                                   detection_kind kind);

typedef enum {
    SEQUENCES_NEVER,
    SEQUENCES_IF_SURE,   /* for a receiver that gets one try */
    SEQUENCES_IF_LIKELY, /* for one that can tell when it has failed */
    SEQUENCES_IF_LOUD,   /* the same, but not in a slot that may hold nothing but noise */
} sequence_use;

/* Whether some of the slots may hold nothing but noise, while others are clearly heard. */
bool frame_detector_doubts_some(const frame_detector* d);

/*
 * After slot_detectors_observe, makes the soft values anew and without priors. Returns whether any
 * slot is now a sequence.
 */
bool frame_detector_start(frame_detector* d, sequence_use use, summing rule);

/* Likewise, but every slot that can be a sequence is one. `start` is as for dsm_sequence_start. */
void frame_detector_start_sequences(frame_detector* d, int start, summing rule);

/* `priors` has an array a sender. */
void frame_detector_repeat(frame_detector* d, int slot, float* const* priors, summing rule);

/* Moves the sequence detectors on to their dearer method. Returns whether any had one. */
bool frame_detector_try_harder(frame_detector* d);

#endif
