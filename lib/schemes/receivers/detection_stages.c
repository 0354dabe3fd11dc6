/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "schemes/receivers/detection_stages.h"

#include <string.h>

coopdsm_status detection_stages_init(void* state, arena* memory, const decoder_request* request)
{
    decoder_request two_passes = *request;
    two_passes.iterations = 2;
    two_passes.log_map = true;
    return iterative_receiver_init(state, memory, &two_passes);
}

coopdsm_status detection_stages_observe(void* state, const coopdsm_observation* slots)
{
    return slot_detectors_observe(&((iterative_receiver*)state)->detector.slots, slots);
}

static void detect(iterative_receiver* r, const float* prior, float* extrinsic)
{
    const slot_detectors* slots = &r->detector.slots;
    const scheme_sender* senders = r->scheme->senders;
    for (int s = 0; s < slots->senders; prior += senders[s++].coded_bits)
        memcpy(r->priors[s], prior, senders[s].coded_bits * sizeof *prior);
    for (int slot = 0; slot < slots->slots; slot++)
        frame_detector_repeat(&r->detector, slot, r->priors, SUM_LOG_MAP);
    for (int s = 0; s < slots->senders; extrinsic += senders[s++].coded_bits)
        memcpy(extrinsic, slots->values[s], senders[s].coded_bits * sizeof *extrinsic);
}

static void decode(const iterative_receiver* r, const float* prior, float* extrinsic)
{
    const scheme_sender* senders = r->scheme->senders;
    const int count = r->detector.slots.senders;
    siso_part parts[CODE_MAX_PARTS] = {{0}};
    for (int s = 0; s < count; prior += senders[s++].coded_bits)
        parts[s].soft = prior;
    r->decoder.class->decode(r->decoder.state, parts, true);
    for (int s = 0; s < count; extrinsic += senders[s++].coded_bits)
        r->decoder.class->extrinsics(r->decoder.state, s, extrinsic);
}

void detection_stages_run(void* state, int stage, const float* prior, float* extrinsic)
{
    if (stage == 0)
        detect(state, prior, extrinsic);
    else
        decode(state, prior, extrinsic);
}
