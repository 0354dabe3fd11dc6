/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * It makes more and more costly attempts at a frame, until the outcome is settled. A word that has
 * converged but is not confirmed is also settled if the published receiver finds it too.
 */
#include "schemes/receivers/iterative_receiver.h"

#include "kernels/detect/information.h"
#include "schemes/receivers/outcome.h"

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
    TRY(frame_detector_init(&r->detector, memory, request, r->plan.detection));
    const bool chooses = r->plan.published.class ||
                         (r->plan.detection == DETECT_SEQUENCES && r->detector.sequences[0]);
    return chooses ? word_judge_init(&r->judge, memory, &r->detector.slots) : COOPDSM_OK;
}

/* No decoder gets more bits out of LLRs than the information that they hold. */
static bool may_suffice(const iterative_receiver* r, const siso_part* parts)
{
    float information = 0;
    for (int s = 0; s < r->detector.slots.senders; s++)
        if (parts[s].soft)
            information +=
                KERNEL(llr_most_information)(parts[s].soft, r->scheme->senders[s].coded_bits);
    return r->combines_copies || information >= (float)r->scheme->info_bits;
}

static void try_quickly(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    const siso_decoder* quick = &r->plan.quick;
    frame_detector_start_blocks(&r->detector, SUM_ROUGH);
    if (!may_suffice(r, parts))
        return;
    if (best->judge)
        word_judge_take_llrs(best->judge);
    const bool converged = quick->class->decode(quick->state, parts, true);
    const siso_decision trial = quick->class->decide(quick->state, r->trial);
    if (converged)
        outcome_consider(best, r->trial, trial, true);
    else
        best->decision.iterations += trial.iterations;
}

static void try_as_published(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    const siso_decoder* published = &r->plan.published;
    frame_detector_start_blocks(&r->detector, r->scheme->detection);
    word_judge_take_llrs(best->judge);
    siso_part trusted[CODE_MAX_PARTS];
    for (int p = 0; p < CODE_MAX_PARTS; p++)
        trusted[p] = (siso_part){.soft = parts[p].soft};
    const bool converged = published->class->decode(published->state, trusted, true);
    siso_decision trial = published->class->decide(published->state, r->trial);
    /* It takes the relays at their word, and so is no surer than they are. */
    for (int p = 0; p < CODE_MAX_PARTS; p++)
        trial.error_rate = fmaxf(trial.error_rate, parts[p].error_rate);
    const bool agrees = best->converged && outcome_is(best, r->trial);
    outcome_consider(best, r->trial, trial, converged);
    best->settled = best->settled || (agrees && converged);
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
        if (news && r->detector.methods[slot] == SLOT_AS_SEQUENCE &&
            r->plan.detection == DETECT_INNER_CODE &&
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

static attempt begin_attempt(iterative_receiver* r, const siso_part* parts, const outcome* best)
{
    if (best->judge)
        word_judge_take_llrs(best->judge);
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
    outcome_consider(best, r->trial, trial, a.converged);
}

static void try_detectors(iterative_receiver* r, const siso_part* parts, progress_rule rule,
                          outcome* best)
{
    attempt a = begin_attempt(r, parts, best);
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
    frame_detector_start_blocks(d, r->scheme->detection);
    try_detectors(r, parts, sequence ? QUICK_PROGRESS : any_progress, best);
    for (int start = 0; sequence && start < r->plan.starts && !best->settled; start++) {
        frame_detector_start_sequences(d, start, r->scheme->detection);
        attempt a = begin_attempt(r, parts, best);
        if (sequence->method_count > 1 && start == 0)
            iterate(r, parts, QUICK_PROGRESS, &a);
        if (!a.converged || !r->scheme->early_stop)
            frame_detector_try_harder(d);
        iterate(r, parts, any_progress, &a);
        end_attempt(r, a, best);
    }
}

static void try_blocks(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    frame_detector_start_blocks(&r->detector, r->scheme->detection);
    try_detectors(r, parts, (progress_rule){0}, best);
}

/* Belief propagation brings out most frames. The group's BCJR goes on from where it stalls. */
static void try_sequences(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    if (!frame_detector_start_likeliest(&r->detector, r->scheme->detection))
        return;
    attempt a = begin_attempt(r, parts, best);
    int cheap_passes = 0;
    if (frame_detector_can_try_harder(&r->detector)) {
        iterate(r, parts, QUICK_PROGRESS, &a);
        if (!a.converged || !r->scheme->early_stop)
            frame_detector_try_harder(&r->detector);
        cheap_passes = a.passes;
        a.passes = 0;
    }
    iterate(r, parts, (progress_rule){0}, &a);
    a.passes += cheap_passes;
    end_attempt(r, a, best);
}

static void decode_once(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    const siso_decoder* decoder = &r->decoder;
    decoder->class->decode(decoder->state, parts, true);
    outcome_keep_likelier(best, r->trial, decoder->class->decide(decoder->state, r->trial));
}

static void try_once(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    frame_detector_start_blocks(&r->detector, r->scheme->detection);
    if (best->judge)
        decode_once(r, parts, best);
    if (frame_detector_add_sequences(&r->detector) || !best->judge)
        decode_once(r, parts, best);
    best->settled = true;
}

static bool leaves_some_out(const iterative_receiver* r, const siso_part* parts)
{
    bool any = false;
    for (int s = 0; s < r->detector.slots.senders; s++)
        any = any || (r->detector.slots.soft[s] && !parts[s].soft);
    return any;
}

/*
 * The two-block detector's LLRs rest on no fitted channel, so it has the first turn, unless the
 * quick decoder has had that. The published receiver follows as soon as there is a word to check.
 * If relays are left out, they are what checks it.
 */
static void try_in_turn(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    enum { TURNS = 2 };
    const int turn_of_blocks = r->plan.quick.class ? 1 : 0;
    const bool partial = leaves_some_out(r, parts);
    bool may_publish = best->judge && r->plan.published.class && !partial;
    for (int turn = 0; turn <= TURNS && !best->settled && !(partial && best->converged); turn++) {
        if (may_publish && (best->converged || turn == TURNS)) {
            try_as_published(r, parts, best);
            may_publish = false;
        }
        if (turn < TURNS && !best->settled)
            (turn == turn_of_blocks ? try_blocks : try_sequences)(r, parts, best);
    }
}

/* The first and cheapest of the attempts that try_thoroughly would make. */
static void try_briefly(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    frame_detector_start_blocks(&r->detector, r->scheme->detection);
    try_detectors(r, parts, QUICK_PROGRESS, best);
    if (best->converged || !r->detector.sequences[0])
        return;
    frame_detector_start_sequences(&r->detector, 0, r->scheme->detection);
    try_detectors(r, parts, QUICK_PROGRESS, best);
}

static void try_thoroughly(iterative_receiver* r, const siso_part* parts, outcome* best)
{
    if (r->plan.detection == DETECT_INNER_CODE)
        try_inner_code(r, parts, best);
    else if (r->decoder.class->extrinsics)
        try_in_turn(r, parts, best);
    else
        try_once(r, parts, best);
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

    const bool judged = r->judge.slots && heard[0].soft && !r->combines_copies;
    if (judged)
        word_judge_start(&r->judge, heard);
    outcome best = outcome_in(bits, r->scheme->info_bits, judged ? &r->judge : NULL);
    if (r->plan.quick.class)
        try_quickly(r, sure, &best);
    const bool is_brief = r->is_brief && r->decoder.class->extrinsics;
    if (!best.settled && any_unsure && heard[0].soft && r->plan.source_suffices)
        (is_brief ? try_briefly : try_thoroughly)(r, sure, &best);
    if (!best.settled)
        (is_brief ? try_briefly : try_thoroughly)(r, heard, &best);
    *decision = best.decision;
    return COOPDSM_OK;
}
