/* SPDX-License-Identifier: GPL-3.0-or-later */
/* rsc-sp and dtc-sp: two users send at once, without and with an exchange of their bits. */
#include "codes/interleaver/interleaver.h"
#include "codes/turbo/rsc_pair.h"
#include "schemes/receivers/exit_class.h"

enum { MIN_USER_BITS = 8, MAX_USER_BITS = 1 << 19 };

static coopdsm_status build(coopdsm_scheme* scheme, const coopdsm_settings* given, bool cooperating)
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

    scheme->users = 2;
    scheme->info_bits = 2 * user_bits;
    scheme->exchanged_bits = cooperating ? user_bits : 0;
    const size_t steps = user_bits + scheme->exchanged_bits;
    rsc_pair* codes = ARENA_NEW(&scheme->memory, rsc_pair, 1);
    uint32_t* index = ARENA_NEW(&scheme->memory, uint32_t, 2 * steps);
    uint32_t* permutation = cooperating ? ARENA_NEW(&scheme->memory, uint32_t, steps) : NULL;
    TRY(arena_status(&scheme->memory));
    rsc_code rsc;
    TRY(rsc_parse(settings_text(settings, "polynomials", ""), &rsc));
    *codes = (rsc_pair){.steps = steps, .permutation = permutation};
    rsc_encoder_init(&codes->encoder, rsc);
    if (cooperating)
        TRY(interleaver_build(
            &(interleaver_request){settings_text(settings, "interleaver", ""),
                                   {.length = steps,
                                    .seed = settings_integer(settings, "interleaver-seed", 0),
                                    .code = rsc}},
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

static coopdsm_status build_rsc_sp(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    return build(scheme, given, false);
}

static coopdsm_status build_dtc_sp(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    return build(scheme, given, true);
}

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother)
{
    rsc_pair_encode(scheme->code, sender, bits, mother);
}

static coopdsm_status siso(siso_decoder* decoder, arena* memory, const decoder_request* request)
{
    const coopdsm_scheme* scheme = request->scheme;
    /* A user may have misheard its partner, so its own bits are safest in its own branch. */
    const rsc_pair_options options = {
        .log_map = request->log_map,
        .iterations = (int)settings_integer(&scheme->settings, "inner-iterations", 1),
        .own_branches = scheme->preset != PRESET_PAPER,
        .mother_index = {request_index(request, 0), request_index(request, 1)}};
    return rsc_pair_siso_init(decoder, memory, scheme->code, &options);
}

static coopdsm_status plan_any(receiver_plan* plan, arena* memory, const decoder_request* request)
{
    (void)memory;
    *plan = (receiver_plan){.allows_for_errors = request->scheme->preset == PRESET_BEST,
                            .reports_passes = true};
    return COOPDSM_OK;
}

extern const exit_class two_user_stages;

#define USER_DEFAULTS "nr=2 polynomials=7,5 interleaver-seed=1 early-stop=on "
#define USER_FAMILY                                                                                \
    .family = "two-user", .modems = "sp", .link_defaults = "fading=symbol", .encode = encode,      \
    .siso = siso, .plans = {plan_any, plan_any, plan_any}, .changes[PRESET_FAST] = 1,              \
    .exit = &two_user_stages

const scheme_class rsc_sp_scheme = {
    .name = "rsc-sp",
    .build = build_rsc_sp,
    .defaults = USER_DEFAULTS "info-bits=40000",
    USER_FAMILY,
};

const scheme_class dtc_sp_scheme = {
    .name = "dtc-sp",
    .build = build_dtc_sp,
    .defaults = USER_DEFAULTS "info-bits=20000 interleaver=random inner-iterations=6",
    USER_FAMILY,
};
