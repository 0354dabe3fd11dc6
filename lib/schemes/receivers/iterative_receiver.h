/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_ITERATIVE_RECEIVER_H
#define COOPDSM_SCHEMES_RECEIVERS_ITERATIVE_RECEIVER_H

/*
 * One receiver for any code over any modem. In each pass the detectors turn samples and priors
 * into extrinsic LLRs, and the code's soft-in soft-out decoder turns those into the next priors.
 */

#include "schemes/receivers/frame_detector.h"
#include "schemes/receivers/word_judge.h"

typedef struct {
    const coopdsm_scheme* scheme;
    receiver_plan plan;
    int passes;
    frame_detector detector;
    siso_decoder decoder;
    float* priors[COOPDSM_MAX_SENDERS];
    uint8_t* trial;
    word_judge judge; /* zeroed if the plan has no use for it */
    /* Set by a caller that adds earlier copies' soft values, of which the judge knows nothing. */
    bool combines_copies;
    bool is_brief; /* set by a caller that is short of time: only the cheap attempts are made */
} iterative_receiver;

/* For a scheme that has a plan for its preset. */
coopdsm_status iterative_receiver_init(iterative_receiver* r, arena* memory,
                                       const decoder_request* request);

/* There is a slot a sender, or one for two users. A missing one has no antennas. */
coopdsm_status iterative_receive(iterative_receiver* r, const coopdsm_observation* slots,
                                 uint8_t* bits, siso_decision* decision);

#endif
