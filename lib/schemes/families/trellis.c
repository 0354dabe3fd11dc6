/* SPDX-License-Identifier: GPL-3.0-or-later */
/* tcm, ttcm and dttcm: trellis coded 8PSK with one component, two, or a third at the relay. */
#include "codes/trellis/ttcm_decoder.h"
#include "schemes/receivers/exit_class.h"
#include "schemes/receivers/slot_detectors.h"

enum { MIN_INFO_BITS = 8 };

static coopdsm_status build(coopdsm_scheme* scheme, int components)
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
    scheme->relays = components > TTCM_THIRD;
    const size_t symbols = scheme->info_bits / 2;
    ttcm_code* code = ARENA_NEW(&scheme->memory, ttcm_code, 1);
    TRY(arena_status(&scheme->memory));
    TRY(ttcm_code_init(code, &scheme->memory, settings_text(settings, "polynomials", ""), symbols,
                       components, settings_integer(settings, "interleaver-seed", 0)));
    scheme->code = code;
    scheme->mother_bits = 3 * symbols;
    scheme->senders[0].coded_bits = 3 * symbols;
    scheme->senders[0].takes_metrics = true;
    scheme->senders[1].coded_bits = symbols;
    scheme->senders[1].modem = modem_spec_qpsk(coopdsm_scheme_nr(scheme), scheme->log_map);
    return COOPDSM_OK;
}

static coopdsm_status build_tcm(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    (void)given;
    return build(scheme, 1);
}

static coopdsm_status build_ttcm(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    (void)given;
    return build(scheme, 2);
}

static coopdsm_status build_dttcm(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    (void)given;
    return build(scheme, 3);
}

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother)
{
    (sender ? ttcm_encode_third : ttcm_encode_labels)(scheme->code, bits, mother);
}

static ttcm_options options_for(const decoder_request* request)
{
    const coopdsm_scheme* scheme = request->scheme;
    const bool joint = request->senders > 1;
    return (ttcm_options){
        .components = MIN(((const ttcm_code*)scheme->code)->components, TTCM_THIRD + joint),
        .log_map = request->log_map,
        .iterations = request->iterations,
        .inner_iterations =
            joint ? (int)settings_integer(&scheme->settings, "inner-iterations", 1) : 1,
        .early_stop = scheme->early_stop};
}

static coopdsm_status siso(siso_decoder* decoder, arena* memory, const decoder_request* request)
{
    const ttcm_options options = options_for(request);
    *decoder = (siso_decoder){&ttcm_siso, ARENA_NEW(memory, ttcm_decoder, 1)};
    TRY(arena_status(memory));
    return ttcm_decoder_init(decoder->state, memory, request->scheme->code, &options);
}

/* The published decoder, but one that allows for the relay's errors. */
static coopdsm_status plan_best(receiver_plan* plan, arena* memory, const decoder_request* request)
{
    (void)memory, (void)request;
    plan->allows_for_errors = true;
    return COOPDSM_OK;
}

typedef struct {
    ttcm_decoder decoder;
    slot_detectors detectors;
} exit_state;

static coopdsm_exit_info describe(const coopdsm_scheme* scheme)
{
    return (coopdsm_exit_info){.stages = {scheme->relays ? "TTCM decoder" : "decoder 1",
                                          scheme->relays ? "relay's decoder" : "decoder 2"},
                               .max_information = 2,
                               .second_stage_sees_channel = 1};
}

static coopdsm_status init_exit(void* opaque, arena* memory, const decoder_request* request)
{
    exit_state* s = opaque;
    ttcm_options options = options_for(request);
    options.log_map = true;
    TRY(slot_detectors_init(&s->detectors, memory, request));
    return ttcm_decoder_init(&s->decoder, memory, request->scheme->code, &options);
}

static coopdsm_status observe(void* opaque, const coopdsm_observation* slots)
{
    exit_state* s = opaque;
    TRY(slot_detectors_run(&s->detectors, slots, SUM_LOG_MAP));
    ttcm_decoder_load(&s->decoder, s->detectors.soft[0], s->detectors.soft[1]);
    return COOPDSM_OK;
}

/* The prior stands in for the output of the other stage's last component. */
static void run_stage(void* opaque, int stage, const float* prior, float* extrinsic)
{
    exit_state* s = opaque;
    ttcm_decoder* d = &s->decoder;
    const int last = d->options.components - 1;
    for (int c = 0; c <= last; c++)
        memset(d->components[c].output, 0, BELIEF_PLANES * d->plane * sizeof(float));
    const size_t count = BELIEF_PLANES * d->code->symbols;
    for (size_t i = 0; i < count; i++)
        d->components[stage ? 0 : last]
            .output[i % BELIEF_PLANES * d->plane + d->places[i / BELIEF_PLANES]] = prior[i];
    if (stage == 0 && last == TTCM_THIRD)
        ttcm_decoder_run_inner(d);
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
static void channel_part(const void* opaque, int stage, float* message)
{
    const exit_state* s = opaque;
    const float* metrics = s->detectors.soft[0];
    for (size_t i = (size_t)stage; metrics && i < s->decoder.code->symbols; i += 2) {
        const float* pairs = metrics + i * TCM_LABELS;
        for (size_t u = 1; u < 4; u++)
            message[i * BELIEF_PLANES + u - 1] =
                log_add(pairs[2 * u], pairs[2 * u + 1]) - log_add(pairs[0], pairs[1]);
    }
}

#define STAGES                                                                                     \
    .describe = describe, .size = sizeof(exit_state), .init = init_exit, .observe = observe
static const exit_class ttcm_stages = {STAGES, .run = run_stage, .channel_part = channel_part};
static const exit_class dttcm_stages = {STAGES, .run = run_stage};

/* Max-log would cost `fast` over 0.3 dB here, and save little time. */
#define TCM_DEFAULTS "algorithm=log-map info-bits=20000 polynomials=13,2,4 labelling=natural "
#define TTCM_DEFAULTS TCM_DEFAULTS "interleaver-seed=1 iterations=8 early-stop=on "
#define TCM_FAMILY                                                                                 \
    .family = "trellis", .modems = "single", .constellation = "8psk", .encode = encode, .siso = siso

const scheme_class tcm_scheme = {
    .name = "tcm",
    .build = build_tcm,
    .defaults = TCM_DEFAULTS,
    .link_defaults = "fading=symbol",
    TCM_FAMILY,
};

const scheme_class ttcm_scheme = {
    .name = "ttcm",
    .build = build_ttcm,
    .defaults = TTCM_DEFAULTS,
    .link_defaults = "fading=symbol",
    .exit = &ttcm_stages,
    TCM_FAMILY,
};

const scheme_class dttcm_scheme = {
    .name = "dttcm",
    .build = build_dttcm,
    .defaults = TTCM_DEFAULTS "inner-iterations=2 relay-iterations=8 relay=always",
    .link_defaults = "fading=symbol relay-position=0.5",
    .plans[PRESET_BEST] = plan_best,
    .exit = &dttcm_stages,
    TCM_FAMILY,
};
