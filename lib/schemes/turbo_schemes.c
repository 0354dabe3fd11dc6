/* SPDX-License-Identifier: GPL-3.0-or-later */
/* tc, gdmtc and dtc: one family of codes, whose components are shared out in three ways. */
#include "schemes/turbo_schemes.h"

enum {
    MIN_INFO_BITS = 8,
    MAX_INFO_BITS = 65536,
    /* A batch of longer frames outgrows the caches, while their windows are long enough to be
       exact. */
    LONGEST_BATCHED = 16384,
};

static coopdsm_status build(coopdsm_scheme* scheme, const coopdsm_settings* given,
                            int source_components, int relays)
{
    coopdsm_settings* settings = &scheme->settings;
    turbo_design design = {.info_bits = settings_integer(settings, "info-bits", 0),
                           .source_components = source_components,
                           .relays = relays,
                           .punctured = settings_is(settings, "puncture", "on"),
                           .interleaver = settings_text(settings, "interleaver", ""),
                           .seed = settings_integer(settings, "interleaver-seed", 0)};
    if (design.info_bits < MIN_INFO_BITS || design.info_bits > MAX_INFO_BITS)
        return INVALID("info-bits: %s takes %d to %d, not %zu", scheme->class->name, MIN_INFO_BITS,
                       MAX_INFO_BITS, design.info_bits);
    TRY(rsc_parse(settings_text(settings, "polynomials", ""), &design.rsc));
    const bool parallel = scheme->preset == PRESET_PAPER && source_components + relays > 2;
    TRY(settings_adopt(settings, given, "schedule", parallel ? "parallel" : "serial"));
    if (relays > 0)
        TRY(settings_adopt(settings, given, "relay-iterations",
                           settings_text(settings, "iterations", "")));

    turbo_code* code = ARENA_NEW(&scheme->memory, turbo_code, 1);
    TRY(arena_status(&scheme->memory));
    TRY(turbo_code_init(code, &scheme->memory, &design));
    scheme->code = code;
    scheme->relays = relays;
    scheme->info_bits = design.info_bits;
    scheme->mother_bits = turbo_parity_start(code, code->components);
    for (int s = 0; s <= relays; s++) {
        scheme->senders[s].coded_bits = code->coded_bits[s];
        scheme->senders[s].mother_index = code->mother_index[s];
        scheme->senders[s].interleaved = true;
    }
    return COOPDSM_OK;
}

static coopdsm_status build_tc(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    return build(scheme, given, 2, 0);
}

static coopdsm_status build_gdmtc(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    return build(scheme, given, 2, (int)settings_integer(&scheme->settings, "relays", 1));
}

static coopdsm_status build_dtc(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    return build(scheme, given, 1, 1);
}

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother)
{
    turbo_encode_mother(scheme->code, sender, bits, mother);
}

turbo_decoder_options turbo_options_for(const decoder_request* request)
{
    const coopdsm_scheme* scheme = request->scheme;
    const bool short_frames = scheme->info_bits <= LONGEST_BATCHED;
    turbo_decoder_options options = {.arithmetic = scheme->exact                   ? BCJR_LOG_MAP
                                                   : scheme->preset == PRESET_FAST ? BCJR_BYTES
                                                                                   : BCJR_MAX_LOG,
                                     .batched = request->batch != 1 && short_frames,
                                     .exact = scheme->preset == PRESET_PAPER && short_frames,
                                     /* A relay has an ordinary turbo code to decode. */
                                     .parallel =
                                         settings_is(&scheme->settings, "schedule", "parallel") &&
                                         request->senders == scheme_senders(scheme),
                                     .senders = request->senders};
    for (int s = 0; s < request->senders; s++)
        options.mother_index[s] = request_index(request, s);
    return options;
}

/* Takes the frames that bytes cannot hold, as they are loaded, and keeps each lane's result. */
typedef struct {
    turbo_decoder turbo;
    uint8_t* bits;
    coopdsm_report reports[ROW_BYTES];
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
    return turbo_in_bytes(&d->turbo) && options.senders > 1 ? init_fallback(d, memory) : COOPDSM_OK;
}

static void decode(const decoder_state* d, turbo_decoder* turbo, size_t frames, uint8_t* bits,
                   coopdsm_report* reports)
{
    turbo_decoder_start(turbo, frames, true);
    turbo_decoder_iterate(turbo, frames, d->iterations, d->early_stop);
    turbo_decoder_decide(turbo, frames, bits, reports);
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
               &fallback->reports[lane]);
    }
}

static void run(void* state, size_t frames, uint8_t* bits, coopdsm_report* reports)
{
    decoder_state* d = state;
    const size_t length = d->turbo.layout.length;
    if (!d->fallback || memchr(d->fallback->took, false, frames))
        decode(d, &d->turbo, frames, bits, reports);
    for (size_t lane = 0; d->fallback && lane < frames; lane++)
        if (d->fallback->took[lane]) {
            memcpy(bits + lane * length, d->fallback->bits + lane * length, length);
            reports[lane] = d->fallback->reports[lane];
        }
}

static const decoder_class decoder = {sizeof(decoder_state), init, load, run};

#define TURBO_DEFAULTS "interleaver-seed=1 polynomials=7,5 iterations=8 early-stop=on "
#define TURBO_FAMILY                                                                               \
    .encode = encode, .decoder = &decoder, .receivers[PRESET_BEST] = &turbo_best_receiver,         \
    .exit = &turbo_stages

const scheme_class tc_scheme = {
    .name = "tc",
    .modems = "dsm|sm|single",
    .constellation = "bpsk",
    .defaults = TURBO_DEFAULTS "info-bits=1024 interleaver=cmi",
    .link_defaults = "fading=frame",
    .build = build_tc,
    TURBO_FAMILY,
};

const scheme_class gdmtc_scheme = {
    .name = "gdmtc",
    .modems = "dsm|sm|single",
    .constellation = "bpsk",
    .defaults = TURBO_DEFAULTS "info-bits=1024 interleaver=cmi puncture=on relays=1 relay=always",
    .link_defaults = "fading=frame",
    .build = build_gdmtc,
    TURBO_FAMILY,
};

const scheme_class dtc_scheme = {
    .name = "dtc",
    .modems = "sm|dsm|single",
    .constellation = "qpsk",
    .defaults = TURBO_DEFAULTS "info-bits=11 interleaver=cmi relay=always",
    .link_defaults = "fading=frame",
    .build = build_dtc,
    TURBO_FAMILY,
};
