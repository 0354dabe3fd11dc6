/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * tc, gdmtc and dtc: one family of codes, whose components are dealt out in three ways.
 *     tc      the source sends m, p1 and p2
 *     gdmtc   the source sends m, and p1 and p2 alternately; relay r sends p(2 + r)
 *     dtc     the source sends m and p1, and the relay p2
 */
#include "schemes/families/turbo_decoding.h"

enum { MIN_INFO_BITS = 8, MAX_INFO_BITS = 65536 };

typedef struct {
    int first;
    int count;
} component_range;

static component_range components_of(const coopdsm_scheme* scheme, int sender)
{
    const int source = turbo_source_components(scheme);
    return sender ? (component_range){source + sender - 1, 1} : (component_range){0, source};
}

/* Writes the mother index of each bit that the sender sends, and returns their number. */
static size_t list_bits(const coopdsm_scheme* scheme, int sender, uint32_t* list)
{
    const turbo_code* code = scheme->code;
    const component_range own = components_of(scheme, sender);
    const bool alternates = sender == 0 && settings_is(&scheme->settings, "puncture", "on");
    size_t count = 0;
    for (size_t i = 0; i < scheme->info_bits; i++) {
        if (sender == 0)
            list[count++] = (uint32_t)i;
        for (int c = own.first; c < own.first + own.count; c++)
            if (!alternates || i % 2 == (size_t)c)
                list[count++] = (uint32_t)(turbo_parity_start(code, c) + i);
    }
    for (int c = own.first; c < own.first + own.count; c++)
        for (size_t i = 0; i < turbo_tail_bits(code); i++)
            list[count++] = (uint32_t)(turbo_parity_start(code, c) + scheme->info_bits + i);
    return count;
}

static coopdsm_status build(coopdsm_scheme* scheme, const coopdsm_settings* given,
                            int source_components, int relays)
{
    coopdsm_settings* settings = &scheme->settings;
    turbo_design design = {.info_bits = settings_integer(settings, "info-bits", 0),
                           .components = source_components + relays,
                           .interleaver = settings_text(settings, "interleaver", ""),
                           .seed = settings_integer(settings, "interleaver-seed", 0)};
    TRY(scheme_check_length(scheme, design.info_bits, MIN_INFO_BITS, MAX_INFO_BITS));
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
    scheme->mother_bits = turbo_parity_start(code, design.components);
    for (int s = 0; s <= relays; s++) {
        uint32_t* list = ARENA_NEW(&scheme->memory, uint32_t, turbo_parity_start(code, 2));
        TRY(arena_status(&scheme->memory));
        scheme->senders[s].coded_bits = list_bits(scheme, s, list);
        scheme->senders[s].mother_index = list;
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
    const component_range own = components_of(scheme, sender);
    turbo_encode(scheme->code, own.first, own.count, bits, mother);
}

#define TURBO_DEFAULTS "interleaver-seed=1 polynomials=7,5 iterations=8 early-stop=on "
#define TURBO_FAMILY                                                                               \
    .family = "turbo", .encode = encode, .siso = turbo_siso_for,                                   \
    .batch_decoder = &turbo_batch_decoder, .plans[PRESET_BEST] = turbo_plan_best,                  \
    .changes = {[PRESET_FAST] = 1, [PRESET_BEST] = 1}, .exit = &turbo_stages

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
