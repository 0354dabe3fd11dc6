/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The iterative receiver of two users as two stages: their detector, and the decoder. */
#include "schemes/receivers/exit_class.h"
#include "schemes/receivers/iterative_receiver.h"

#include <string.h>

static coopdsm_exit_info describe(const coopdsm_scheme* scheme)
{
    return (coopdsm_exit_info){
        .stages = {scheme->preset == PRESET_PAPER ? "demapper" : "joint detector",
                   scheme->exchanged_bits ? "turbo decoder" : "RSC decoder"},
        .max_information = 1};
}

static const uint32_t* as_sent(const coopdsm_scheme* scheme, int sender)
{
    return scheme->senders[sender].air_index;
}

static coopdsm_status init(void* state, arena* memory, const decoder_request* request)
{
    decoder_request two_passes = *request;
    two_passes.iterations = 2;
    two_passes.log_map = true;
    return iterative_receiver_init(state, memory, &two_passes);
}

static coopdsm_status observe(void* state, const coopdsm_observation* slots)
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

static void run_stage(void* state, int stage, const float* prior, float* extrinsic)
{
    if (stage == 0)
        detect(state, prior, extrinsic);
    else
        decode(state, prior, extrinsic);
}

const exit_class two_user_stages = {.describe = describe,
                                    .coded_bits_of = as_sent,
                                    .size = sizeof(iterative_receiver),
                                    .init = init,
                                    .observe = observe,
                                    .run = run_stage};
