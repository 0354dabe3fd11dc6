/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A serial concatenation as two stages: the inner code with its detector, and the outer code. */
#include "schemes/families/serial.h"
#include "schemes/receivers/frame_detector.h"

#include <string.h>

typedef struct {
    const serial_scheme* serial;
    frame_detector detector;
    siso_decoder outer;
    /* The accumulators take this struct for their outer code. It hands them the stage's priors. */
    siso_decoder accumulators;
    const float* prior;
    float* extrinsic;
    size_t starts[CODE_MAX_PARTS + 1]; /* of each part in a message */
    float* priors[CODE_MAX_PARTS];     /* for the detectors */
    bool fresh;
} stages;

static size_t bytes_of(const stages* s, int part)
{
    return s->serial->inputs.lengths[part] * sizeof(float);
}

static bool keep_extrinsics(void* state, const siso_part* parts, bool afresh)
{
    const stages* s = state;
    (void)afresh;
    for (int p = 0; p < s->serial->inputs.parts; p++)
        if (parts[p].soft)
            memcpy(s->extrinsic + s->starts[p], parts[p].soft, bytes_of(s, p));
    return false;
}

static void give_priors(void* state, int part, float* llrs)
{
    const stages* s = state;
    memcpy(llrs, s->prior + s->starts[part], bytes_of(s, part));
}

static coopdsm_exit_info describe(const coopdsm_scheme* scheme)
{
    const serial_scheme* serial = scheme->code;
    return (coopdsm_exit_info){
        .stages = {serial->accumulates ? "accumulator" : "DSM sequence detector", "outer code"},
        .max_information = 1};
}

static const uint32_t* inner_inputs(const coopdsm_scheme* scheme, int sender)
{
    return ((const serial_scheme*)scheme->code)->inputs.indices[sender];
}

static coopdsm_status init(void* state, arena* memory, const decoder_request* request)
{
    static const siso_class stand_in = {keep_extrinsics, give_priors, NULL};
    stages* s = state;
    s->serial = request->scheme->code;
    part_lists sums = s->serial->inputs;
    for (int p = 0; p < sums.parts; p++) {
        s->starts[p + 1] = s->starts[p] + sums.lengths[p];
        s->priors[p] = ARENA_NEW(memory, float, sums.lengths[p]);
        sums.indices[p] = request->scheme->senders[p].interleaver;
    }
    TRY(frame_detector_init(&s->detector, memory, request, DETECT_INNER_CODE));
    if (s->serial->accumulates)
        TRY(accumulator_siso_init(&s->accumulators, memory, (siso_decoder){&stand_in, s}, &sums, 2,
                                  false));
    return outer_siso_init(&s->outer, memory, &s->serial->code.outer, &s->serial->inputs);
}

static coopdsm_status observe(void* state, const coopdsm_observation* slots)
{
    stages* s = state;
    TRY(slot_detectors_observe(&s->detector.slots, slots));
    frame_detector_start_sequences(&s->detector, 0, SUM_LOG_MAP);
    frame_detector_try_harder(&s->detector);
    s->fresh = true;
    return COOPDSM_OK;
}

static void run_inner(stages* s)
{
    const siso_decoder* accumulators = &s->accumulators;
    const int count = s->serial->inputs.parts;
    siso_part parts[CODE_MAX_PARTS] = {{0}};
    for (int p = 0; p < count; p++)
        parts[p].soft = s->detector.slots.values[p];
    if (s->serial->accumulates)
        accumulators->class->decode(accumulators->state, parts, s->fresh);
    for (int p = 0; p < count; p++) {
        if (s->serial->accumulates)
            accumulators->class->extrinsics(accumulators->state, p, s->priors[p]);
        else
            give_priors(s, p, s->priors[p]);
        frame_detector_repeat(&s->detector, p, s->priors, SUM_LOG_MAP);
    }
    if (s->serial->accumulates)
        accumulators->class->decode(accumulators->state, parts, false);
    else
        keep_extrinsics(s, parts, false);
    s->fresh = false;
}

static void run_stage(void* state, int stage, const float* prior, float* extrinsic)
{
    stages* s = state;
    s->prior = prior;
    s->extrinsic = extrinsic;
    if (stage == 0) {
        run_inner(s);
        return;
    }
    siso_part parts[CODE_MAX_PARTS] = {{0}};
    for (int p = 0; p < s->serial->inputs.parts; p++)
        parts[p].soft = prior + s->starts[p];
    s->outer.class->decode(s->outer.state, parts, true);
    for (int p = 0; p < s->serial->inputs.parts; p++)
        s->outer.class->extrinsics(s->outer.state, p, extrinsic + s->starts[p]);
}

const exit_class serial_stages = {.describe = describe,
                                  .coded_bits_of = inner_inputs,
                                  .settling_runs = 2,
                                  .size = sizeof(stages),
                                  .init = init,
                                  .observe = observe,
                                  .run = run_stage};
