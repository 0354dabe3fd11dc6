/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_DSM_SEQUENCE_DETECTOR_H
#define COOPDSM_MODEM_DSM_SEQUENCE_DETECTOR_H

/*
 * Detects a whole DSM frame coherently, with a channel that it finds by itself.
 *
 * S_k = S_(k-1) X_k is a recursive code whose state is S_k, and Y_k = H S_k + N_k observes that
 * state. A forward-backward pass over it gives the LLRs of the X_k, and also the means of the S_k
 * from which the channel tracker improves H. The two take turns, as in expectation maximisation.
 */

#include "modem/detector.h"
#include "modem/dsm/channel_tracker.h"

typedef struct {
    dsm_tracker tracker;
    dsm_sequence_job job;
    float* edges[2];
    bool whole_group;
    int passes; /* over this frame */
} dsm_sequence;

/* Whether frames of this detector are long enough to show their channel. */
bool dsm_sequence_suits(const detector* d);

/* It goes on reading the frame of `d`. */
coopdsm_status dsm_sequence_init(dsm_sequence* sequence, arena* memory, const detector* d);

/* After detector_observe. */
void dsm_sequence_start(dsm_sequence* sequence, const detector* d);

/* One pass, which gives extrinsic LLRs. Each but the first begins by refining the channel. */
void dsm_sequence_llrs(dsm_sequence* sequence, const float* priors, float* llrs);

#endif
