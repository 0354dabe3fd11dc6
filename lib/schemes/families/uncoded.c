/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The modem alone. */
#include "codes/slicer.h"
#include "schemes/scheme.h"

static coopdsm_status build(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    (void)given;
    scheme->info_bits = settings_integer(&scheme->settings, "info-bits", 0);
    scheme->mother_bits = scheme->senders[0].coded_bits = scheme->info_bits;
    return COOPDSM_OK;
}

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother)
{
    (void)sender;
    for (size_t i = 0, count = scheme->info_bits; i < count; i++)
        mother[i] = bits[i] & 1;
}

static coopdsm_status siso(siso_decoder* decoder, arena* memory, const decoder_request* request)
{
    return slicer_init(decoder, memory, request->scheme->info_bits);
}

static coopdsm_status plan_best(receiver_plan* plan, arena* memory, const decoder_request* request)
{
    (void)memory, (void)request;
    plan->detection = DETECT_SEQUENCES;
    return COOPDSM_OK;
}

const scheme_class uncoded_scheme = {
    .name = "uncoded",
    .family = "uncoded",
    .modems = "dsm|sm|single",
    .constellation = "bpsk",
    .defaults = "info-bits=1024",
    .link_defaults = "fading=frame",
    .build = build,
    .encode = encode,
    .siso = siso,
    .plans[PRESET_BEST] = plan_best,
    .changes = {[PRESET_FAST] = 1, [PRESET_BEST] = 1},
};
