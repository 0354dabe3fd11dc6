/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The modem alone. */
#include "kernels/soft_bits.h"
#include "schemes/scheme.h"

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

static void run(void* state, size_t frames, uint8_t* bits, coopdsm_report* reports)
{
    const slicer* s = state;
    (void)frames;
    *reports = (coopdsm_report){.error_rate =
                                    KERNEL(llr_decide)(s->llrs, s->count, bits) / (float)s->count};
}

static const decoder_class decoder = {sizeof(slicer), init, load, run};

const scheme_class uncoded_scheme = {
    .name = "uncoded",
    .modems = "dsm|sm|single",
    .constellation = "bpsk",
    .defaults = "info-bits=1024",
    .link_defaults = "fading=frame",
    .build = build,
    .encode = encode,
    .decoder = &decoder,
};
