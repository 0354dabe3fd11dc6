/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_BEST_DETECTORS_H
#define COOPDSM_SCHEMES_BEST_DETECTORS_H

/* The detectors of a `best` receiver. A DSM slot is detected as a sequence where that does better.
 */

#include "modem/dsm/sequence_detector.h"
#include "schemes/slot_detectors.h"

typedef struct {
    slot_detectors slots;
    dsm_sequence* sequences[COOPDSM_MAX_SENDERS]; /* NULL where there can be none */
    bool as_sequence[COOPDSM_MAX_SENDERS];
    float* spare;
    uint8_t* decisions;
} best_detectors;

coopdsm_status best_detectors_init(best_detectors* d, arena* memory,
                                   const decoder_request* request);

/* Looks at the slots that arrived, and makes soft values in the cheapest way. */
coopdsm_status best_detectors_observe(best_detectors* d, const coopdsm_observation* slots);

typedef enum {
    SEQUENCES_NEVER,
    SEQUENCES_IF_SURE,   /* for a receiver that gets one try */
    SEQUENCES_IF_LIKELY, /* for one that can tell when it has failed */
} sequence_use;

/* Makes the soft values anew, without priors. Returns whether any slot is now a sequence. */
bool best_detectors_start(best_detectors* d, sequence_use use);

void best_detectors_repeat(best_detectors* d, int sender, const float* priors);

#endif
