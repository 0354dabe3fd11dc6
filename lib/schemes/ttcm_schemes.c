/* SPDX-License-Identifier: GPL-3.0-or-later */
/* tcm, ttcm and dttcm: trellis coded 8PSK with one component, two, or a third at the relay. */
#include "codes/trellis/ttcm_decoder.h"
#include "schemes/exit_class.h"
#include "schemes/slot_detectors.h"

enum { MIN_INFO_BITS = 8 };

static coopdsm_status build(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    coopdsm_settings* settings = &scheme->settings;
    const char* name = scheme->class->name;
    if (!settings_is(settings, "constellation", "8psk"))
        return INVALID("constellation: %s's trellis is built for 8psk", name);
    if (!settings_is(settings, "labelling", "natural"))
        return INVALID("labelling: %s's trellis is built for natural labels", name);
    scheme->info_bits = settings_integer(settings, "info-bits", 0);
    if (scheme->info_bits < MIN_INFO_BITS || scheme->info_bits % 2)
        return INVALID("info-bits: %s takes an even number from %d up, not %zu", name,
                       MIN_INFO_BITS, scheme->info_bits);
    (void)given;
    scheme->relays = settings_has(settings, "relay");
    const size_t symbols = scheme->info_bits / 2;
    ttcm_code* code = ARENA_NEW(&scheme->memory, ttcm_code, 1);
    TRY(arena_status(&scheme->memory));
    TRY(ttcm_code_init(code, &scheme->memory, settings_text(settings, "polynomials", ""), symbols,
                       1 + settings_has(settings, "iterations") + scheme->relays,
                       settings_integer(settings, "interleaver-seed", 0)));
    scheme->code = code;
    scheme->mother_bits = 3 * symbols;
    scheme->senders[0].coded_bits = 3 * symbols;
    scheme->senders[0].takes_metrics = true;
    scheme->senders[1].coded_bits = symbols;
    scheme->senders[1].modem = modem_spec_qpsk(coopdsm_scheme_nr(scheme), scheme->exact);
    return COOPDSM_OK;
}

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother)
{
    (sender ? ttcm_encode_relay : ttcm_encode_source)(scheme->code, bits, mother);
}

typedef struct {
    ttcm_decoder decoder;
    int iterations;
    int inner_iterations;
    bool early_stop;
    bool relay_heard;
    slot_detectors detectors; /* for the best receiver and EXIT charts */
} state;

static coopdsm_status init_state(state* s, arena* memory, const decoder_request* request,
                                 bool exact)
{
    const coopdsm_scheme* scheme = request->scheme;
    const ttcm_code* code = scheme->code;
    const bool joint = request->senders > 1;
    s->iterations = request->iterations;
    s->inner_iterations =
        joint ? (int)settings_integer(&scheme->settings, "inner-iterations", 1) : 1;
    s->early_stop = scheme->early_stop;
    return ttcm_decoder_init(&s->decoder, memory, code, MIN(code->components, 2 + joint), exact);
}

static coopdsm_status init_decoder(void* s, arena* memory, const decoder_request* request,
                                   size_t* lanes)
{
    *lanes = 1;
    return init_state(s, memory, request, request->scheme->exact);
}

static void load(void* opaque, size_t lane, const float* const* soft)
{
    state* s = opaque;
    (void)lane;
    s->relay_heard = soft[1] != NULL;
    ttcm_decoder_load(&s->decoder, soft[0], soft[1]);
}

static void run_source_components(state* s)
{
    for (int inner = 0; inner < s->inner_iterations; inner++)
        for (int c = 0; c < MIN(s->decoder.component_count, TTCM_RELAY); c++)
            ttcm_decoder_run(&s->decoder, c);
}

static void run(void* opaque, size_t frames, uint8_t* bits, coopdsm_report* reports)
{
    state* s = opaque;
    (void)frames;
    int done = 0;
    for (bool certain = false; done < s->iterations && !certain;) {
        run_source_components(s);
        if (s->relay_heard)
            ttcm_decoder_run(&s->decoder, TTCM_RELAY);
        if (++done == s->iterations || s->early_stop)
            certain = ttcm_decoder_decide(&s->decoder);
    }
    ttcm_decoder_read(&s->decoder, bits);
    *reports = (coopdsm_report){.iterations = done, .error_rate = s->decoder.error_rate};
}

static coopdsm_status init_best(void* s, arena* memory, const decoder_request* request)
{
    TRY(slot_detectors_init(&((state*)s)->detectors, memory, request));
    return init_state(s, memory, request, request->scheme->exact);
}

static coopdsm_status observe(void* opaque, const coopdsm_observation* slots)
{
    state* s = opaque;
    TRY(slot_detectors_run(&s->detectors, slots, summing_of(s->decoder.exact)));
    load(s, 0, s->detectors.soft);
    return COOPDSM_OK;
}

/* The published decoder, but one that allows for the relay's errors. */
static coopdsm_status receive_best(void* opaque, const coopdsm_observation* slots, uint8_t* bits,
                                   coopdsm_report* report)
{
    state* s = opaque;
    TRY(observe(s, slots));
    s->decoder.relay_error_rate = sender_error_rate(&slots[1]) * 2 / BIT_ERRORS_PER_SYMBOL_ERROR;
    run(s, 1, bits, report);
    return COOPDSM_OK;
}

static coopdsm_exit_info describe(const coopdsm_scheme* scheme)
{
    return (coopdsm_exit_info){.stages = {scheme->relays ? "TTCM decoder" : "decoder 1",
                                          scheme->relays ? "relay's decoder" : "decoder 2"},
                               .max_information = 2,
                               .second_stage_sees_channel = 1};
}

static coopdsm_status init_exit(void* s, arena* memory, const decoder_request* request)
{
    TRY(slot_detectors_init(&((state*)s)->detectors, memory, request));
    return init_state(s, memory, request, true);
}

/* The prior stands in for the output of the other stage's last component. */
static void run_stage(void* opaque, int stage, const float* prior, float* extrinsic)
{
    state* s = opaque;
    ttcm_decoder* d = &s->decoder;
    const int last = d->component_count - 1;
    for (int c = 0; c <= last; c++)
        memset(d->components[c].output, 0, BELIEF_PLANES * d->plane * sizeof(float));
    const size_t count = BELIEF_PLANES * d->code->symbols;
    for (size_t i = 0; i < count; i++)
        d->components[stage ? 0 : last]
            .output[i % BELIEF_PLANES * d->plane + d->places[i / BELIEF_PLANES]] = prior[i];
    if (stage == 0 && last == TTCM_RELAY)
        run_source_components(s);
    else
        ttcm_decoder_run(d, stage ? last : 0);
    memset(extrinsic, 0, count * sizeof *extrinsic);
    for (int c = stage ? last : 0; c < last + stage; c++)
        for (size_t i = 0; i < count; i++)
            extrinsic[i] +=
                d->components[c]
                    .output[i % BELIEF_PLANES * d->plane + d->places[i / BELIEF_PLANES]];
}

/* TTCM's components each hear every other symbol, and pass on what the channel says of it. */
static void channel_share(const void* opaque, int stage, float* message)
{
    const state* s = opaque;
    const float* metrics = s->detectors.soft[0];
    for (size_t i = (size_t)stage; metrics && i < s->decoder.code->symbols; i += 2) {
        const float* pairs = metrics + i * TCM_LABELS;
        for (size_t u = 1; u < 4; u++)
            message[i * BELIEF_PLANES + u - 1] =
                log_add(pairs[2 * u], pairs[2 * u + 1]) - log_add(pairs[0], pairs[1]);
    }
}

static const decoder_class decoder = {sizeof(state), init_decoder, load, run};
static const receiver_class best = {sizeof(state), init_best, receive_best};
#define STAGES .describe = describe, .size = sizeof(state), .init = init_exit, .observe = observe
static const exit_class ttcm_stages = {STAGES, .run = run_stage, .channel_share = channel_share};
static const exit_class dttcm_stages = {STAGES, .run = run_stage};

/* Max-log would cost `fast` over 0.3 dB here, and save little time. */
#define TCM_DEFAULTS "algorithm=log-map info-bits=20000 polynomials=13,2,4 labelling=natural "
#define TTCM_DEFAULTS TCM_DEFAULTS "interleaver-seed=1 iterations=8 early-stop=on "
#define TCM_FAMILY                                                                                 \
    .modems = "single", .constellation = "8psk", .build = build, .encode = encode,                 \
    .decoder = &decoder

const scheme_class tcm_scheme = {
    .name = "tcm",
    .defaults = TCM_DEFAULTS,
    .link_defaults = "fading=symbol",
    TCM_FAMILY,
};

const scheme_class ttcm_scheme = {
    .name = "ttcm",
    .defaults = TTCM_DEFAULTS,
    .link_defaults = "fading=symbol",
    .exit = &ttcm_stages,
    TCM_FAMILY,
};

const scheme_class dttcm_scheme = {
    .name = "dttcm",
    .defaults = TTCM_DEFAULTS "inner-iterations=2 relay-iterations=8 relay=always",
    .link_defaults = "fading=symbol relay-position=0.5",
    .receivers = {[PRESET_BEST] = &best},
    .exit = &dttcm_stages,
    TCM_FAMILY,
};
