/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A turbo decoder as two stages: the last sender's components, and those before them. */
#include "schemes/families/turbo_decoding.h"
#include "schemes/receivers/slot_detectors.h"

typedef struct {
    turbo_decoder turbo;
    slot_detectors detectors;
    int split; /* the second stage's first component */
    int iterations;
} state;

static coopdsm_exit_info describe(const coopdsm_scheme* scheme)
{
    const bool nested = ((const turbo_code*)scheme->code)->design.components > 2;
    return (coopdsm_exit_info){.stages = {nested ? "source's turbo decoder" : "decoder 1",
                                          nested ? "relay's decoder" : "decoder 2"},
                               .max_information = 1,
                               .second_stage_sees_channel = 1};
}

static coopdsm_status init(void* opaque, arena* memory, const decoder_request* request)
{
    state* s = opaque;
    const turbo_code* code = request->scheme->code;
    turbo_decoder_options options = turbo_options_for(request);
    options.arithmetic = BCJR_LOG_MAP;
    options.batched = options.unwindowed = options.parallel = false;
    s->split = MIN(code->design.components - 1, 2);
    s->iterations = request->iterations;
    TRY(slot_detectors_init(&s->detectors, memory, request));
    return turbo_decoder_init(&s->turbo, memory, code, &options);
}

static coopdsm_status observe(void* opaque, const coopdsm_observation* slots)
{
    return slot_detectors_run(&((state*)opaque)->detectors, slots, SUM_LOG_MAP);
}

static void run_stage(void* opaque, int stage, const float* prior, float* extrinsic)
{
    state* s = opaque;
    turbo_decoder* d = &s->turbo;
    float* systematic = (float*)(void*)d->channel;
    turbo_decoder_load(d, 0, s->detectors.soft);
    for (size_t i = 0; i < d->layout.length; i++)
        systematic[d->bit_places[i]] += prior[i];
    for (int c = 0; c < d->component_count; c++)
        d->components[c].absent = (c >= s->split) != stage;
    const int members = stage ? d->component_count - s->split : s->split;
    turbo_decoder_start(d, 1, true);
    turbo_decoder_iterate(d, 1, members > 1 ? s->iterations : 1, false);
    for (size_t i = 0; i < d->layout.length; i++)
        extrinsic[i] =
            ((float*)(void*)d->posterior)[d->bit_places[i]] - systematic[d->bit_places[i]];
}

const exit_class turbo_stages = {.describe = describe,
                                 .size = sizeof(state),
                                 .init = init,
                                 .observe = observe,
                                 .run = run_stage};
