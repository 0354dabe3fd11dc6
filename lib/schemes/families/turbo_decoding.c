/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The decoders that each receiver preset of the turbo family uses. */
#include "schemes/families/turbo_decoding.h"

#include "codes/turbo/turbo_siso.h"

enum {
    /* A batch of longer frames outgrows the caches, while their windows are long enough. */
    LONGEST_BATCHED = 16384,
    /* Few frames get a second try, so they go one by one if their windows can fill a vector. */
    SHORTEST_TRIED_ALONE = 384,
    ITERATIONS_A_PASS = 2,
    /* A shorter frame can look converged in bytes while it is wrong. */
    SHORTEST_QUICK_FRAME = 256,
};

turbo_decoder_options turbo_options_for(const decoder_request* request)
{
    const coopdsm_scheme* scheme = request->scheme;
    const bool short_frames = scheme->info_bits <= LONGEST_BATCHED;
    turbo_decoder_options options = {.arithmetic = request->log_map                ? BCJR_LOG_MAP
                                                   : scheme->preset == PRESET_FAST ? BCJR_BYTES
                                                                                   : BCJR_MAX_LOG,
                                     .batched = request->batch != 1 && short_frames,
                                     .unwindowed = scheme->preset == PRESET_PAPER && short_frames,
                                     /* A relay has an ordinary turbo code to decode. */
                                     .parallel =
                                         settings_is(&scheme->settings, "schedule", "parallel") &&
                                         request->senders == scheme_senders(scheme),
                                     .leading_components = turbo_source_components(scheme),
                                     .parts = request->senders};
    for (int s = 0; s < request->senders; s++) {
        options.lengths[s] = scheme->senders[s].coded_bits;
        options.mother_index[s] = request_index(request, s);
    }
    return options;
}

/* Decodes again, by log-MAP on the schedule of `paper`, the frames that may have failed for lack of
 * range in bytes. */
typedef struct {
    turbo_decoder turbo;
    byte_fit fits[ROW_BYTES];
    const float* llrs[ROW_BYTES][CODE_MAX_PARTS]; /* in `copies`, unless the fit is whole */
    float* copies;
    uint8_t* bits;
} second_try;

typedef struct {
    turbo_decoder turbo;
    second_try* floats; /* or NULL */
    int iterations;
    bool early_stop;
} decoder_state;

static coopdsm_status init_second_try(decoder_state* d, arena* memory)
{
    const turbo_code* code = d->turbo.code;
    turbo_decoder_options options = d->turbo.options;
    options.arithmetic = BCJR_LOG_MAP;
    options.batched = options.batched && code->design.info_bits < SHORTEST_TRIED_ALONE;
    options.parallel = options.parallel || d->turbo.component_count > 2;
    second_try* floats = d->floats = ARENA_NEW(memory, second_try, 1);
    TRY(arena_status(memory));
    TRY(turbo_decoder_init(&floats->turbo, memory, code, &options));
    floats->copies = ARENA_NEW(memory, float, d->turbo.lanes * d->turbo.starts[options.parts]);
    floats->bits = ARENA_NEW(memory, uint8_t, floats->turbo.lanes * code->design.info_bits);
    return arena_status(memory);
}

static coopdsm_status init(void* state, arena* memory, const decoder_request* request,
                           size_t* lanes)
{
    decoder_state* d = state;
    const turbo_decoder_options options = turbo_options_for(request);
    TRY(turbo_decoder_init(&d->turbo, memory, request->scheme->code, &options));
    d->iterations = d->turbo.component_count > 1 ? request->iterations : 1;
    d->early_stop = request->scheme->early_stop;
    *lanes = d->turbo.lanes;
    return turbo_in_bytes(&d->turbo) ? init_second_try(d, memory) : COOPDSM_OK;
}

static void decode(const decoder_state* d, turbo_decoder* turbo, size_t frames, uint8_t* bits,
                   siso_decision* decisions)
{
    turbo_decoder_start(turbo, frames, true);
    turbo_decoder_iterate(turbo, frames, d->iterations, d->early_stop);
    turbo_decoder_decide(turbo, frames, bits, decisions);
}

static void load(void* state, size_t lane, const float* const* soft)
{
    decoder_state* d = state;
    const turbo_decoder_options* options = &d->turbo.options;
    const byte_fit fit = turbo_decoder_load(&d->turbo, lane, soft);
    if (!d->floats)
        return;
    d->floats->fits[lane] = fit;
    float* copy = d->floats->copies + lane * d->turbo.starts[options->parts];
    for (int p = 0; p < options->parts && fit != FIT_WHOLE; p++)
        d->floats->llrs[lane][p] =
            soft[p] ? memcpy(copy + d->turbo.starts[p], soft[p], options->lengths[p] * sizeof *copy)
                    : NULL;
}

static void try_again(decoder_state* d, size_t frames, uint8_t* bits, siso_decision* decisions)
{
    second_try* floats = d->floats;
    const size_t length = d->turbo.layout.length;
    for (size_t lane = 0; lane < frames;) {
        size_t taken[ROW_FLOATS];
        size_t count = 0;
        for (; lane < frames && count < floats->turbo.lanes; lane++)
            if (turbo_decoder_needs_floats(&d->turbo, lane, floats->fits[lane],
                                           floats->llrs[lane][0], bits + lane * length)) {
                turbo_decoder_load(&floats->turbo, count, floats->llrs[lane]);
                taken[count++] = lane;
            }
        siso_decision again[ROW_FLOATS];
        if (count > 0)
            decode(d, &floats->turbo, count, floats->bits, again);
        for (size_t i = 0; i < count; i++) {
            memcpy(bits + taken[i] * length, floats->bits + i * length, length);
            decisions[taken[i]] = again[i];
        }
    }
}

static void run(void* state, size_t frames, uint8_t* bits, siso_decision* decisions)
{
    decoder_state* d = state;
    decode(d, &d->turbo, frames, bits, decisions);
    if (d->floats)
        try_again(d, frames, bits, decisions);
}

const batch_decoder_class turbo_batch_decoder = {sizeof(decoder_state), init, load, run};

coopdsm_status turbo_siso_for(siso_decoder* siso, arena* memory, const decoder_request* request)
{
    turbo_decoder_options options = turbo_options_for(request);
    options.batched = false;
    options.feedback = true;
    return turbo_siso_init(siso, memory, request->scheme->code, &options, ITERATIONS_A_PASS,
                           request->scheme->early_stop);
}

coopdsm_status turbo_plan_best(receiver_plan* plan, arena* memory, const decoder_request* request)
{
    const coopdsm_scheme* scheme = request->scheme;
    const int source_components = turbo_source_components(scheme);
    *plan = (receiver_plan){.detection = DETECT_SEQUENCES,
                            .allows_for_errors = true,
                            .source_suffices = source_components > 1};
    turbo_decoder_options published = turbo_options_for(request);
    published.batched = false;
    published.unwindowed = scheme->info_bits <= LONGEST_BATCHED;
    published.parallel =
        source_components + scheme->relays > 2 && request->senders == scheme_senders(scheme);
    TRY(turbo_siso_init(&plan->published, memory, scheme->code, &published, request->iterations,
                        scheme->early_stop));
    if (!scheme->early_stop || scheme->info_bits < SHORTEST_QUICK_FRAME ||
        source_components + request->senders - 1 < 2)
        return COOPDSM_OK;
    turbo_decoder_options options = turbo_options_for(request);
    options.batched = false;
    options.arithmetic = BCJR_BYTES;
    return turbo_siso_init(&plan->quick, memory, scheme->code, &options, request->iterations, true);
}
