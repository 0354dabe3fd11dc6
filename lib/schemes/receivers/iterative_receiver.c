/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * It makes ever dearer attempts at a frame, and stops at the first that converges. If none does, it
 * keeps the one that expects the fewest errors.
 */
#include "schemes/receivers/iterative_receiver.h"

#include <string.h>

/*
 * A relay that expects fewer wrong bits than this in a frame is taken at its word. Any other is
 * heard only if the rest fails, so that it cannot spoil a frame that needs no help.
 */
static const float SURE_ERRORS = 1e-7f;

coopdsm_status iterative_receiver_init(iterative_receiver* r, arena* memory,
                                       const decoder_request* request)
{
    const coopdsm_scheme* scheme = r->scheme = request->scheme;
    TRY(scheme->class->plans[scheme->preset](&r->plan, memory, request));
    decoder_request in_passes = *request;
    in_passes.in_passes = true;
    TRY(scheme->class->siso(&r->decoder, memory, &in_passes));
    r->passes = r->decoder.class->extrinsics ? request->iterations : 1;
    for (int s = 0; s < request->senders && r->passes > 1; s++)
        r->priors[s] = ARENA_NEW(memory, float, scheme->senders[s].coded_bits);
    r->trial = ARENA_NEW(memory, uint8_t, scheme->info_bits);
    return frame_detector_init(&r->detector, memory, request, r->plan.detection);
}

/* What the attempts so far have come to. */
typedef struct {
    uint8_t* bits;
    siso_decision decision;
    bool converged;
} outcome;

static void keep_if_better(const iterative_receiver* r, siso_decision trial, bool converged,
                           outcome* best)
{
    best->decision.iterations += trial.iterations;
    best->converged = converged;
    if (converged || trial.error_rate < best->decision.error_rate) {
        best->decision.error_rate = trial.error_rate;
        memcpy(best->bits, r->trial, r->scheme->info_bits);
    }
}

static void try_quickly(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    const siso_decoder* quick = &r->plan.quick;
    frame_detector_start(&r->detector, SEQUENCES_NEVER, SUM_ROUGH);
    const bool converged = quick->class->decode(quick->state, parts, true);
    siso_decision trial = quick->class->decide(quick->state, r->trial);
    trial.error_rate = converged ? trial.error_rate : INFINITY;
    keep_if_better(r, trial, converged, best);
}

/* Detects each slot again and decodes. Returns whether the decoder has converged. */
static bool run_pass(iterative_receiver* r, const siso_part* parts)
{
    const siso_decoder* decoder = &r->decoder;
    bool news = false;
    for (int slot = 0; slot < r->detector.slots.slots; slot++) {
        /* Priors tell a detector nothing about a bit that has a symbol to itself. */
        if (!parts[slot].soft || r->scheme->senders[slot].modem.block_bits == 1)
            continue;
        /* Beside an inner code the decoder is cheap, so each slot gets what the last one found. */
        if (news && r->detector.as_sequence[slot] && r->plan.detection == DETECT_INNER_CODE &&
            decoder->class->decode(decoder->state, parts, false) && r->scheme->early_stop)
            return true;
        for (int s = slot; s < slot + r->scheme->users; s++)
            decoder->class->extrinsics(decoder->state, s, r->priors[s]);
        frame_detector_repeat(&r->detector, slot, r->priors, r->scheme->detection);
        news = true;
    }
    return decoder->class->decode(decoder->state, parts, false);
}

/* Passes go on while the expected errors reach a new low, by this factor, every so often. */
typedef struct {
    int patience; /* 0 if they go on regardless */
    float factor;
} progress_rule;

/* Detectors that have a dearer way to fall back on are kept only while they make quick progress. */
static const progress_rule QUICK_PROGRESS = {1, 0.8f};

typedef struct {
    int passes;
    bool converged;
} attempt;

static attempt begin_attempt(iterative_receiver* r, const siso_part* parts)
{
    return (attempt){1, r->decoder.class->decode(r->decoder.state, parts, true)};
}

static void iterate(iterative_receiver* r, const siso_part* parts, progress_rule rule, attempt* a)
{
    const siso_decoder* decoder = &r->decoder;
    const bool early_stop = r->scheme->early_stop;
    float lowest = INFINITY;
    for (int idle = 0; a->passes < r->passes && !(a->converged && early_stop); a->passes++) {
        if (rule.patience > 0) {
            const float error_rate = decoder->class->decide(decoder->state, r->trial).error_rate;
            idle = error_rate < rule.factor * lowest ? 0 : idle + 1;
            lowest = idle ? lowest : error_rate;
            if (idle == rule.patience)
                break;
        }
        a->converged = run_pass(r, parts);
    }
}

static void end_attempt(iterative_receiver* r, attempt a, outcome* best)
{
    siso_decision trial = r->decoder.class->decide(r->decoder.state, r->trial);
    if (r->plan.reports_passes)
        trial.iterations = a.passes;
    keep_if_better(r, trial, a.converged, best);
}

static void try_detectors(iterative_receiver* r, const siso_part* parts, progress_rule rule,
                          outcome* best)
{
    attempt a = begin_attempt(r, parts);
    iterate(r, parts, rule, &a);
    end_attempt(r, a, best);
}

/*
 * Blocks by themselves cost little, and will do for an easy frame or a channel too quick to follow.
 */
static void try_inner_code(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    frame_detector* d = &r->detector;
    const dsm_sequence* sequence = d->sequences[0];
    const progress_rule any_progress = {r->scheme->early_stop ? r->plan.patience : 0, 0.99f};
    frame_detector_start(d, SEQUENCES_NEVER, r->scheme->detection);
    try_detectors(r, parts, sequence ? QUICK_PROGRESS : any_progress, best);
    for (int start = 0; sequence && start < r->plan.starts && !best->converged; start++) {
        frame_detector_start_sequences(d, start, r->scheme->detection);
        attempt a = begin_attempt(r, parts);
        if (sequence->method_count > 1 && start == 0)
            iterate(r, parts, QUICK_PROGRESS, &a);
        frame_detector_try_harder(d);
        iterate(r, parts, any_progress, &a);
        end_attempt(r, a, best);
    }
}

static void try_thoroughly(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    if (r->plan.detection == DETECT_INNER_CODE) {
        try_inner_code(r, parts, best);
        return;
    }
    const summing rule = r->scheme->detection;
    const bool one_try = !r->decoder.class->extrinsics;
    /*
     * A channel that is fitted to noise gives bold LLRs, which would outvote the slots that are
     * heard.
     */
    if (!one_try && frame_detector_doubts_some(&r->detector)) {
        frame_detector_start(&r->detector, SEQUENCES_IF_LOUD, rule);
        try_detectors(r, parts, (progress_rule){0}, best);
        if (best->converged)
            return;
    }
    const bool sequences =
        frame_detector_start(&r->detector, one_try ? SEQUENCES_IF_SURE : SEQUENCES_IF_LIKELY, rule);
    try_detectors(r, parts, (progress_rule){0}, best);
    if (sequences && !one_try && !best->converged) {
        frame_detector_start(&r->detector, SEQUENCES_NEVER, rule);
        try_detectors(r, parts, (progress_rule){0}, best);
    }
}

coopdsm_status iterative_receive(iterative_receiver* r, const coopdsm_observation* slots,
                                 uint8_t* bits, siso_decision* decision)
{
    const slot_detectors* detectors = &r->detector.slots;
    TRY(slot_detectors_observe(&r->detector.slots, slots));
    siso_part heard[CODE_MAX_PARTS] = {{0}};
    siso_part sure[CODE_MAX_PARTS] = {{0}};
    bool any_heard = false;
    bool any_unsure = false;
    for (int s = 0; s < detectors->senders; s++) {
        const float error_rate =
            r->plan.allows_for_errors ? sender_error_rate(&slots[slot_of_sender(detectors, s)]) : 0;
        heard[s] = sure[s] = (siso_part){detectors->soft[s], r->detector.metrics[s], error_rate};
        if (s > 0 && error_rate * (float)r->scheme->info_bits >= SURE_ERRORS)
            sure[s].soft = NULL;
        any_heard = any_heard || heard[s].soft;
        any_unsure = any_unsure || sure[s].soft != heard[s].soft;
    }
    if (!any_heard) {
        memset(bits, 0, r->scheme->info_bits);
        *decision = (siso_decision){0, 0.5f};
        return COOPDSM_OK;
    }

    outcome best = {bits, {0, INFINITY}, false};
    if (r->plan.quick.class)
        try_quickly(r, sure, &best);
    if (!best.converged && any_unsure && heard[0].soft && r->plan.source_suffices)
        try_thoroughly(r, sure, &best);
    if (!best.converged)
        try_thoroughly(r, heard, &best);
    *decision = best.decision;
    return COOPDSM_OK;
}
