/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The `best` receiver of the turbo family. It makes ever dearer attempts, and stops at the first
 * that converges. If none does, it keeps the one that expects the fewest errors.
 */
#include "schemes/best_detectors.h"
#include "schemes/turbo_schemes.h"

enum {
    ITERATIONS_A_PASS = 2,
    /* A shorter frame can look converged in bytes while it is wrong. */
    SHORTEST_QUICK_FRAME = 256,
};

/*
 * A relay that expects fewer wrong bits than this in a frame is taken at its word. Any other is
 * heard only if the rest fails, so that it cannot spoil a frame that needs no help.
 */
static const float SURE_ERRORS = 1e-7f;

typedef struct {
    const coopdsm_scheme* scheme;
    int passes;
    bool has_quick;
    best_detectors detectors;
    turbo_decoder quick;
    turbo_decoder turbo;
    float* priors;
    uint8_t* trial;
} best_receiver;

static coopdsm_status init(void* state, arena* memory, const decoder_request* request)
{
    best_receiver* r = state;
    const coopdsm_scheme* scheme = r->scheme = request->scheme;
    r->passes = request->iterations;
    r->priors = ARENA_NEW(memory, float, scheme->mother_bits);
    r->trial = ARENA_NEW(memory, uint8_t, scheme->info_bits);
    TRY(best_detectors_init(&r->detectors, memory, request));

    turbo_decoder_options options = turbo_options_for(request);
    options.batched = false;
    options.feedback = true;
    TRY(turbo_decoder_init(&r->turbo, memory, scheme->code, &options));
    options.arithmetic = BCJR_BYTES;
    options.feedback = false;
    r->has_quick = scheme->early_stop && scheme->info_bits >= SHORTEST_QUICK_FRAME &&
                   r->turbo.component_count > 1;
    return r->has_quick ? turbo_decoder_init(&r->quick, memory, scheme->code, &options)
                        : COOPDSM_OK;
}

/* What the attempts so far have come to. */
typedef struct {
    uint8_t* bits;
    coopdsm_report* report;
    bool converged;
} outcome;

static void keep_if_better(best_receiver* r, turbo_decoder* decoder, bool converged, outcome* best)
{
    coopdsm_report report;
    turbo_decoder_decide(decoder, 1, r->trial, &report);
    report.iterations += best->report->iterations;
    best->report->iterations = report.iterations;
    best->converged = converged;
    if (converged || report.error_rate < best->report->error_rate) {
        *best->report = report;
        memcpy(best->bits, r->trial, r->scheme->info_bits);
    }
}

static void try_quickly(best_receiver* r, const float* const* soft, outcome* best)
{
    turbo_decoder_load(&r->quick, 0, soft);
    if (r->quick.outgrows_bytes)
        return;
    turbo_decoder_start(&r->quick, 1, true);
    if (turbo_decoder_iterate(&r->quick, 1, r->passes, true))
        keep_if_better(r, &r->quick, true, best);
    else
        best->report->iterations = r->quick.iterations[0];
}

static void iterate(best_receiver* r, const float* const* soft, outcome* best)
{
    const int iterations = r->turbo.component_count > 1 ? ITERATIONS_A_PASS : 1;
    bool converged = false;
    for (int pass = 0; pass < r->passes && !(converged && r->scheme->early_stop); pass++) {
        for (int s = 0; s < r->turbo.options.senders && pass > 0; s++) {
            /* Priors tell a detector nothing about a bit that has a symbol to itself. */
            if (!soft[s] || r->scheme->senders[s].modem.block_bits == 1)
                continue;
            turbo_decoder_feedback(&r->turbo, s, r->priors);
            best_detectors_repeat(&r->detectors, s, r->priors);
        }
        turbo_decoder_load(&r->turbo, 0, soft);
        turbo_decoder_start(&r->turbo, 1, pass == 0);
        converged = turbo_decoder_iterate(&r->turbo, 1, iterations, r->scheme->early_stop);
    }
    keep_if_better(r, &r->turbo, converged, best);
}

static void try_thoroughly(best_receiver* r, const float* const* soft, outcome* best)
{
    const bool sequences = best_detectors_start(&r->detectors, SEQUENCES_IF_LIKELY);
    iterate(r, soft, best);
    if (sequences && !best->converged) {
        best_detectors_start(&r->detectors, SEQUENCES_NEVER);
        iterate(r, soft, best);
    }
}

/*
 * The decoder takes a relay's errors to be independent. Behind a lone RSC code they come at
 * least two at a time, which would then seem far too unlikely.
 */
static float assumed_error_rate(const turbo_code* code, float reported)
{
    return code->design.source_components == 1 ? sqrtf(2 * reported) / 2 : reported;
}

static coopdsm_status receive(void* state, const coopdsm_observation* slots, uint8_t* bits,
                              coopdsm_report* report)
{
    best_receiver* r = state;
    const turbo_code* code = r->scheme->code;
    TRY(best_detectors_observe(&r->detectors, slots));
    const float* const* heard = r->detectors.slots.soft;
    const float* sure[COOPDSM_MAX_SENDERS] = {heard[0]};
    bool doubts = false;
    for (int c = code->design.source_components; c < r->turbo.component_count; c++) {
        const int s = turbo_sender_of(code, c);
        const float error_rate = sender_error_rate(&slots[s]);
        r->turbo.components[c].error_rate = assumed_error_rate(code, error_rate);
        sure[s] = error_rate * (float)r->scheme->info_bits < SURE_ERRORS ? heard[s] : NULL;
        doubts = doubts || sure[s] != heard[s];
    }

    *report = (coopdsm_report){.error_rate = INFINITY};
    outcome best = {bits, report, false};
    if (r->has_quick)
        try_quickly(r, sure, &best);
    if (!best.converged && doubts && heard[0] && code->design.source_components > 1)
        try_thoroughly(r, sure, &best);
    if (!best.converged)
        try_thoroughly(r, heard, &best);
    return COOPDSM_OK;
}

const receiver_class turbo_best_receiver = {sizeof(best_receiver), init, receive};
