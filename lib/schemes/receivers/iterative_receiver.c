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
    TRY(scheme->class->siso(&r->decoder, memory, request));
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

static void detect_again(iterative_receiver* r, const siso_part* parts)
{
    const slot_detectors* slots = &r->detector.slots;
    for (int slot = 0; slot < slots->slots; slot++) {
        /* Priors tell a detector nothing about a bit that has a symbol to itself. */
        if (!parts[slot].soft || r->scheme->senders[slot].modem.block_bits == 1)
            continue;
        for (int s = slot; s < slot + r->scheme->users; s++)
            r->decoder.class->extrinsics(r->decoder.state, s, r->priors[s]);
        frame_detector_repeat(&r->detector, slot, r->priors, r->scheme->detection);
    }
}

static void iterate(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    const siso_decoder* decoder = &r->decoder;
    bool converged = decoder->class->decode(decoder->state, parts, true);
    int passes = 1;
    for (; passes < r->passes && !(converged && r->scheme->early_stop); passes++) {
        detect_again(r, parts);
        converged = decoder->class->decode(decoder->state, parts, false);
    }
    siso_decision trial = decoder->class->decide(decoder->state, r->trial);
    if (r->plan.reports_passes)
        trial.iterations = passes;
    keep_if_better(r, trial, converged, best);
}

static void try_thoroughly(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    const summing rule = r->scheme->detection;
    const bool one_try = !r->decoder.class->extrinsics;
    const bool sequences =
        frame_detector_start(&r->detector, one_try ? SEQUENCES_IF_SURE : SEQUENCES_IF_LIKELY, rule);
    iterate(r, parts, best);
    if (sequences && !one_try && !best->converged) {
        frame_detector_start(&r->detector, SEQUENCES_NEVER, rule);
        iterate(r, parts, best);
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
