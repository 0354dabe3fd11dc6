/* SPDX-License-Identifier: GPL-3.0-or-later */
/* rmc and drmc: one Reed-Muller subcode |q1|q1 + q2|. In drmc, the relay sends the second half. */
#include "codes/reed_muller/rm_selection.h"
#include "codes/reed_muller/rm_siso.h"
#include "modem/detector.h"
#include "schemes/scheme.h"

enum { LIST_SIZE = 32, BEST_LIST_SIZE = 128 };

static coopdsm_status build(coopdsm_scheme* scheme, const coopdsm_settings* given, int relays)
{
    coopdsm_settings* settings = &scheme->settings;
    rm_code* code = ARENA_NEW(&scheme->memory, rm_code, 1);
    TRY(arena_status(&scheme->memory));
    TRY(rm_code_init(code, settings));
    const size_t info_bits = (size_t)code->info_bits;
    if (settings_integer(given, "info-bits", info_bits) != info_bits)
        return INVALID("info-bits: the rm-code R(%d,%d) carries %zu; leave it out, or choose "
                       "another code",
                       code->order, code->variables, info_bits);
    TRY(settings_set_integer(settings, "info-bits", info_bits));
    if (settings_is(settings, "rm-selection", "random"))
        TRY(settings_adopt(settings, given, "interleaver-seed", "1"));
    TRY(rm_code_select(code, settings_text(settings, "rm-selection", ""),
                       settings_integer(settings, "interleaver-seed", 0)));

    scheme->code = code;
    scheme->relays = relays;
    scheme->info_bits = info_bits;
    scheme->mother_bits = 2 * (size_t)code->half;
    return scheme_split_evenly(scheme);
}

static coopdsm_status build_rmc(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    return build(scheme, given, 0);
}

static coopdsm_status build_drmc(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    return build(scheme, given, 1);
}

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother)
{
    (void)sender;
    const bitset message = rm_message_of(scheme->code, bits);
    rm_encode(scheme->code, &message, mother);
}

static coopdsm_status siso(siso_decoder* decoder, arena* memory, const decoder_request* request)
{
    const coopdsm_scheme* scheme = request->scheme;
    const scheme_sender* source = &scheme->senders[0];
    const bool best = scheme->preset == PRESET_BEST;
    const bool has_metrics = best && detector_metric_count(&source->modem, source->coded_bits) > 0;
    return rm_siso_init(
        decoder, memory, scheme->code,
        &(rm_siso_options){.hard = settings_is(&scheme->settings, "algorithm", "hard"),
                           .list_size = best ? BEST_LIST_SIZE : LIST_SIZE,
                           .block_bits = has_metrics ? source->modem.block_bits : 1,
                           .parts = (int)(scheme->mother_bits / source->coded_bits)});
}

/* It sums the metrics of whole symbols, since bit LLRs forget that bits err together. */
static coopdsm_status plan_best(receiver_plan* plan, arena* memory, const decoder_request* request)
{
    (void)memory, (void)request;
    *plan = (receiver_plan){.detection = DETECT_METRICS, .allows_for_errors = true};
    return COOPDSM_OK;
}

#define RM_DEFAULTS "rm-code=2,5 rm-construction=kp rm-selection=best"
#define RM_FAMILY                                                                                  \
    .family = "reed-muller", .modems = "sm|dsm|single", .constellation = "qpsk",                   \
    .link_defaults = "fading=frame", .decodes_hard_bits = true, .encode = encode, .siso = siso,    \
    .plans[PRESET_BEST] = plan_best, .changes[PRESET_FAST] = 1

const scheme_class rmc_scheme = {
    .name = "rmc", .defaults = RM_DEFAULTS, .build = build_rmc, RM_FAMILY};
const scheme_class drmc_scheme = {
    .name = "drmc", .defaults = RM_DEFAULTS " relay=always", .build = build_drmc, RM_FAMILY};
