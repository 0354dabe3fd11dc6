/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The decoders that each receiver preset of the turbo family uses. */
#include "schemes/families/turbo_decoding.h"

#include "codes/turbo/turbo_siso.h"

enum {
    /* A batch of longer frames outgrows the caches, while their windows are long enough. */
    LONGEST_BATCHED = 16384,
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

/* Takes the frames that bytes cannot hold, as they are loaded, and keeps each lane's result. */
typedef struct {
    turbo_decoder turbo;
    uint8_t* bits;
    siso_decision decisions[ROW_BYTES];
    bool took[ROW_BYTES];
} float_fallback;

typedef struct {
    turbo_decoder turbo;
    float_fallback* fallback;
    int iterations;
    bool early_stop;
} decoder_state;

static coopdsm_status init_fallback(decoder_state* d, arena* memory)
{
    const turbo_code* code = d->turbo.code;
    turbo_decoder_options options = d->turbo.options;
    options.arithmetic = BCJR_LOG_MAP;
    options.batched = false;
    d->fallback = ARENA_NEW(memory, float_fallback, 1);
    TRY(arena_status(memory));
    d->fallback->bits = ARENA_NEW(memory, uint8_t, d->turbo.lanes * code->design.info_bits);
    return turbo_decoder_init(&d->fallback->turbo, memory, code, &options);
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
    return turbo_in_bytes(&d->turbo) && options.parts > 1 ? init_fallback(d, memory) : COOPDSM_OK;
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
    float_fallback* fallback = d->fallback;
    turbo_decoder_load(&d->turbo, lane, soft);
    if (fallback)
        fallback->took[lane] = d->turbo.outgrows_bytes;
    if (fallback && fallback->took[lane]) {
        turbo_decoder_load(&fallback->turbo, 0, soft);
        decode(d, &fallback->turbo, 1, fallback->bits + lane * d->turbo.layout.length,
               &fallback->decisions[lane]);
    }
}

static void run(void* state, size_t frames, uint8_t* bits, siso_decision* decisions)
{
    decoder_state* d = state;
    const size_t length = d->turbo.layout.length;
    if (!d->fallback || memchr(d->fallback->took, false, frames))
        decode(d, &d->turbo, frames, bits, decisions);
    for (size_t lane = 0; d->fallback && lane < frames; lane++)
        if (d->fallback->took[lane]) {
            memcpy(bits + lane * length, d->fallback->bits + lane * length, length);
            decisions[lane] = d->fallback->decisions[lane];
        }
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
    if (!scheme->early_stop || scheme->info_bits < SHORTEST_QUICK_FRAME ||
        source_components + request->senders - 1 < 2)
        return COOPDSM_OK;
    turbo_decoder_options options = turbo_options_for(request);
    options.batched = false;
    options.arithmetic = BCJR_BYTES;
    return turbo_siso_init(&plan->quick, memory, scheme->code, &options, request->iterations, true);
}
