/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_DETECTION_STAGES_H
#define COOPDSM_SCHEMES_RECEIVERS_DETECTION_STAGES_H

/*
 * The two stages of the iterative receiver, for an exit_class: the detectors, and the code's
 * decoder. Their messages are about the coded bits of every sender, in the order of sending.
 */

#include "schemes/receivers/exit_class.h"
#include "schemes/receivers/iterative_receiver.h"

coopdsm_status detection_stages_init(void* state, arena* memory, const decoder_request* request);
coopdsm_status detection_stages_observe(void* state, const coopdsm_observation* slots);
void detection_stages_run(void* state, int stage, const float* prior, float* extrinsic);

#define DETECTION_STAGES                                                                           \
    .about_coded_bits = true, .size = sizeof(iterative_receiver), .init = detection_stages_init,   \
    .observe = detection_stages_observe, .run = detection_stages_run

#endif
