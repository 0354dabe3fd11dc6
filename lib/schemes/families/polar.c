/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * mlpcc: a polar code |q1|q1 + q2|, of which the source sends the first half and the relay the
 * second.
 */
#include "codes/polar/polar.h"
#include "schemes/scheme.h"

enum { MIN_INFO_BITS = 8, MAX_INFO_BITS = 4096, BEST_LIST_SIZE = 16 };

static coopdsm_status build(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    (void)given;
    scheme->info_bits = settings_integer(&scheme->settings, "info-bits", 0);
    TRY(scheme_check_length(scheme, scheme->info_bits, MIN_INFO_BITS, MAX_INFO_BITS));
    polar_code* code = ARENA_NEW(&scheme->memory, polar_code, 1);
    TRY(arena_status(&scheme->memory));
    TRY(polar_code_init(code, &scheme->memory, scheme->info_bits));
    scheme->code = code;
    scheme->relays = 1;
    scheme->mother_bits = 2 * (size_t)code->half;
    scheme->senders[0].interleaved = scheme->senders[1].interleaved = true;
    return scheme_split_evenly(scheme);
}

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother)
{
    (void)sender;
    polar_encode(scheme->code, bits, mother);
}

static coopdsm_status siso(siso_decoder* decoder, arena* memory, const decoder_request* request)
{
    const receiver_preset preset = request->scheme->preset;
    const polar_options options = {
        .list_size = preset == PRESET_BEST ? BEST_LIST_SIZE : 1,
        .halves_too = preset != PRESET_PAPER,
        .positions = {request_index(request, 0), request_index(request, 1)}};
    return polar_siso_init(decoder, memory, request->scheme->code, &options);
}

static coopdsm_status plan_best(receiver_plan* plan, arena* memory, const decoder_request* request)
{
    (void)memory, (void)request;
    *plan = (receiver_plan){.detection = DETECT_SEQUENCES, .allows_for_errors = true};
    return COOPDSM_OK;
}

const scheme_class mlpcc_scheme = {
    .name = "mlpcc",
    .family = "polar",
    .modems = "sm|dsm|single",
    .constellation = "qpsk",
    .defaults = "info-bits=680 interleaver-seed=1 relay=always",
    .link_defaults = "fading=frame",
    .build = build,
    .encode = encode,
    .siso = siso,
    .plans[PRESET_BEST] = plan_best,
};
