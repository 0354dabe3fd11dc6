/* SPDX-License-Identifier: GPL-3.0-or-later */
/* rsc-sp and dtc-sp: two users send at once, without and with an exchange of their bits. */
#include "codes/interleaver/interleaver.h"
#include "codes/turbo/user_codes.h"
#include "modem/two_users/two_user_detector.h"
#include "schemes/exit_class.h"

enum { MIN_USER_BITS = 8, MAX_USER_BITS = 1 << 19 };

/* The receiver stops once it expects fewer wrong bits than this in the frame. */
static const float CERTAIN = 1e-3f;

static coopdsm_status build(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    coopdsm_settings* settings = &scheme->settings;
    const char* name = scheme->class->name;
    const size_t user_bits = settings_integer(settings, "info-bits", 0);
    if (user_bits < MIN_USER_BITS || user_bits > MAX_USER_BITS)
        return INVALID("info-bits: %s takes %d to %d a user, not %zu", name, MIN_USER_BITS,
                       MAX_USER_BITS, user_bits);
    if (coopdsm_scheme_nr(scheme) < 2 && scheme->preset == PRESET_PAPER)
        return INVALID("nr: zero forcing needs two antennas for two users; the receivers fast and "
                       "best work with one");
    if (settings_is(given, "relay", "crc"))
        return INVALID("relay: %s has no relay whose CRC could fail", name);
    TRY(settings_adopt(settings, given, "iterations", scheme->preset == PRESET_BEST ? "20" : "5"));

    const bool cooperating = settings_has(settings, "inner-iterations");
    scheme->users = 2;
    scheme->info_bits = 2 * user_bits;
    scheme->exchanged_bits = cooperating ? user_bits : 0;
    const size_t steps = user_bits + scheme->exchanged_bits;
    user_codes* codes = ARENA_NEW(&scheme->memory, user_codes, 1);
    uint32_t* index = ARENA_NEW(&scheme->memory, uint32_t, 2 * steps);
    uint32_t* permutation = cooperating ? ARENA_NEW(&scheme->memory, uint32_t, steps) : NULL;
    TRY(arena_status(&scheme->memory));
    rsc_code rsc;
    TRY(rsc_parse(settings_text(settings, "polynomials", ""), &rsc));
    *codes = (user_codes){.steps = steps, .permutation = permutation};
    rsc_encoder_init(&codes->encoder, rsc);
    if (cooperating)
        TRY(interleaver_build(
            &(interleaver_request){.kind = settings_text(settings, "interleaver", ""),
                                   .length = steps,
                                   .seed = settings_integer(settings, "interleaver-seed", 0),
                                   .code = rsc},
            permutation));
    for (size_t i = 0; i < 2 * steps; i++)
        index[i] = (uint32_t)(i % 2 * steps + i / 2);
    scheme->code = codes;
    scheme->mother_bits = 2 * steps;
    for (int u = 0; u < 2; u++) {
        scheme->senders[u].coded_bits = 2 * steps;
        scheme->senders[u].mother_index = index;
        scheme->senders[u].interleaved = true;
    }
    return COOPDSM_OK;
}

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother)
{
    user_encode(scheme->code, sender, bits, mother);
}

typedef struct {
    const coopdsm_scheme* scheme;
    user_decoder decoder;
    int iterations;
    int inner_iterations;
    /* For receivers and EXIT charts */
    two_user_detector detector;
    float* llrs[2];
    float* priors[2];
} state;

static coopdsm_status init_state(state* s, arena* memory, const decoder_request* request,
                                 bool exact)
{
    s->scheme = request->scheme;
    s->iterations = request->iterations;
    s->inner_iterations = (int)settings_integer(&s->scheme->settings, "inner-iterations", 1);
    const uint32_t* const index[2] = {request_index(request, 0), request_index(request, 1)};
    return user_decoder_init(&s->decoder, memory, s->scheme->code, exact, index);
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
    user_decoder_reset(&s->decoder);
    user_decoder_load(&s->decoder, soft);
}

static void run(void* opaque, size_t frames, uint8_t* bits, coopdsm_report* reports)
{
    state* s = opaque;
    (void)frames;
    user_decoder_iterate(&s->decoder, s->inner_iterations);
    *reports = (coopdsm_report){
        .iterations = s->inner_iterations,
        .error_rate = user_decoder_decide(&s->decoder, s->scheme->preset != PRESET_PAPER, bits) /
                      (float)s->scheme->info_bits};
}

static coopdsm_status init_detection(state* s, arena* memory, const decoder_request* request,
                                     bool exact)
{
    const scheme_sender* user = &request->scheme->senders[0];
    for (int u = 0; u < 2; u++) {
        s->llrs[u] = ARENA_NEW(memory, float, user->coded_bits);
        s->priors[u] = ARENA_NEW(memory, float, user->coded_bits);
    }
    TRY(two_user_detector_init(&s->detector, memory, &user->modem, user->coded_bits,
                               request->scheme->preset != PRESET_PAPER));
    return init_state(s, memory, request, exact);
}

static coopdsm_status init_receiver(void* s, arena* memory, const decoder_request* request)
{
    return init_detection(s, memory, request, request->scheme->exact);
}

static coopdsm_status receive(void* opaque, const coopdsm_observation* slot, uint8_t* bits,
                              coopdsm_report* report)
{
    state* s = opaque;
    const coopdsm_scheme* scheme = s->scheme;
    *report = (coopdsm_report){.error_rate = 0.5f};
    if (!slot->antennas) {
        memset(bits, 0, scheme->info_bits);
        return COOPDSM_OK;
    }
    TRY(two_user_observe(&s->detector, slot));
    s->decoder.exchange_error_rate = scheme->preset == PRESET_BEST ? sender_error_rate(slot) : 0;
    user_decoder_reset(&s->decoder);
    for (bool certain = false; report->iterations < s->iterations && !certain;) {
        for (int u = 0; u < 2 && report->iterations > 0; u++)
            user_decoder_feedback(&s->decoder, u, s->priors[u]);
        two_user_llrs(&s->detector, report->iterations > 0 ? s->priors : NULL, scheme->detection,
                      s->llrs);
        user_decoder_load(&s->decoder, (const float* const*)s->llrs);
        user_decoder_iterate(&s->decoder, s->inner_iterations);
        const float errors =
            user_decoder_decide(&s->decoder, s->scheme->preset != PRESET_PAPER, bits);
        report->iterations++;
        report->error_rate = errors / (float)scheme->info_bits;
        certain = scheme->early_stop && errors < CERTAIN;
    }
    return COOPDSM_OK;
}

static coopdsm_exit_info describe(const coopdsm_scheme* scheme)
{
    return (coopdsm_exit_info){
        .stages = {scheme->preset == PRESET_PAPER ? "demapper" : "joint detector",
                   scheme->exchanged_bits ? "turbo decoder" : "RSC decoder"},
        .max_information = 1};
}

static coopdsm_status init_exit(void* s, arena* memory, const decoder_request* request)
{
    return init_detection(s, memory, request, true);
}

static coopdsm_status observe(void* s, const coopdsm_observation* slot)
{
    return two_user_observe(&((state*)s)->detector, slot);
}

static void run_stage(void* opaque, int stage, const float* prior, float* extrinsic)
{
    state* s = opaque;
    const size_t count = s->scheme->senders[0].coded_bits;
    if (stage == 0) {
        for (size_t u = 0; u < 2; u++)
            memcpy(s->priors[u], prior + u * count, count * sizeof *prior);
        two_user_llrs(&s->detector, s->priors, SUM_EXACT, (float*[]){extrinsic, extrinsic + count});
        return;
    }
    load(s, 0, (const float*[]){prior, prior + count});
    user_decoder_iterate(&s->decoder, s->inner_iterations);
    for (int u = 0; u < 2; u++)
        user_decoder_feedback(&s->decoder, u, extrinsic + (size_t)u * count);
}

static const decoder_class decoder = {sizeof(state), init_decoder, load, run};
static const receiver_class receiver = {sizeof(state), init_receiver, receive};
static const exit_class stages = {describe, true,      sizeof(state), init_exit,
                                  observe,  run_stage, NULL};

#define USER_DEFAULTS "nr=2 polynomials=7,5 interleaver-seed=1 early-stop=on "
#define USER_FAMILY                                                                                \
    .modems = "sp", .link_defaults = "fading=symbol", .build = build, .encode = encode,            \
    .decoder = &decoder, .receivers = {&receiver, &receiver, &receiver}, .exit = &stages

const scheme_class rsc_sp_scheme = {
    .name = "rsc-sp",
    .defaults = USER_DEFAULTS "info-bits=40000",
    USER_FAMILY,
};

const scheme_class dtc_sp_scheme = {
    .name = "dtc-sp",
    .defaults = USER_DEFAULTS "info-bits=20000 interleaver=random inner-iterations=6",
    USER_FAMILY,
};
