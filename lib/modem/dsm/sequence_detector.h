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

/* One of the two ways to make a pass, with what it keeps from one to the next. */
typedef struct {
    dsm_sequence_job job;
    dsm_group_kernel* (*kernel)(isa set);
    float* edges[2];
} sequence_method;

typedef struct {
    dsm_tracker tracker;
    /* Belief propagation over the columns, the BCJR over the group, or both: the cheaper first. */
    sequence_method methods[2];
    int method_count;
    int method; /* in use */
    int passes; /* over this frame */
    size_t bits;
    /* These go on to the end of the last window, so that the kernels need no bounds. */
    float* priors;
    float* llrs;
} dsm_sequence;

/* Whether frames of this detector are long enough to show their channel. */
bool dsm_sequence_suits(const detector* d);

/*
 * It goes on reading the frame of `d`. `faint` is for codes that bring a frame out over many
 * passes, from next to nothing. A frame begins with belief propagation wherever that is the
 * cheaper.
 */
coopdsm_status dsm_sequence_init(dsm_sequence* sequence, arena* memory, const detector* d,
                                 bool faint);

/* After detector_observe. Each `start` from 0 to 11 begins the search for H at another place. */
void dsm_sequence_start(dsm_sequence* sequence, const detector* d, int start);

/* One pass, which gives extrinsic LLRs. Each but the first begins by refining the channel. */
void dsm_sequence_llrs(dsm_sequence* sequence, const float* priors, float* llrs);

/*
 * Moves on to the BCJR for the rest of the frame. Returns false if there is no such step to take.
 */
bool dsm_sequence_try_harder(dsm_sequence* sequence);

#endif
