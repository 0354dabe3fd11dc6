/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The modem alone. */
#include "kernels/bits/soft_bits.h"
#include "schemes/best_detectors.h"

#include <string.h>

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

typedef struct {
    size_t count;
    float* llrs;
} slicer;

static coopdsm_status init(void* state, arena* memory, const decoder_request* request,
                           size_t* lanes)
{
    const size_t count = request->scheme->info_bits;
    *(slicer*)state = (slicer){count, ARENA_NEW(memory, float, count)};
    *lanes = 1;
    return arena_status(memory);
}

static void load(void* state, size_t lane, const float* const* soft)
{
    const slicer* s = state;
    (void)lane;
    if (soft[0])
        KERNEL(llr_clip)(soft[0], s->count, FLOAT_LLR_LIMIT, s->llrs);
    else
        memset(s->llrs, 0, s->count * sizeof *s->llrs);
}

static void decide(const slicer* s, uint8_t* bits, coopdsm_report* report)
{
    *report = (coopdsm_report){.error_rate =
                                   KERNEL(llr_decide)(s->llrs, s->count, bits) / (float)s->count};
}

static void run(void* state, size_t frames, uint8_t* bits, coopdsm_report* reports)
{
    (void)frames;
    decide(state, bits, reports);
}

static const decoder_class decoder = {sizeof(slicer), init, load, run};

static coopdsm_status init_best(void* state, arena* memory, const decoder_request* request)
{
    return best_detectors_init(state, memory, request);
}

static coopdsm_status receive_best(void* state, const coopdsm_observation* slots, uint8_t* bits,
                                   coopdsm_report* report)
{
    best_detectors* d = state;
    const slicer s = {d->slots.scheme->info_bits, d->slots.values[0]};
    TRY(best_detectors_observe(d, slots));
    best_detectors_start(d, SEQUENCES_IF_SURE);
    if (!d->slots.soft[0])
        memset(s.llrs, 0, s.count * sizeof *s.llrs);
    decide(&s, bits, report);
    return COOPDSM_OK;
}

static const receiver_class best_receiver = {sizeof(best_detectors), init_best, receive_best};

const scheme_class uncoded_scheme = {
    .name = "uncoded",
    .modems = "dsm|sm|single",
    .constellation = "bpsk",
    .defaults = "info-bits=1024",
    .link_defaults = "fading=frame",
    .build = build,
    .encode = encode,
    .decoder = &decoder,
    .receivers[PRESET_BEST] = &best_receiver,
};
