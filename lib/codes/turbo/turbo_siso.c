/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A turbo decoder of one frame behind the soft-in soft-out interface. */
#include "codes/turbo/turbo_siso.h"

typedef struct {
    turbo_decoder turbo;
    int iterations;
    bool early_stop;
    uint8_t* bits; /* for bytes, whose convergence may have to be checked */
} turbo_siso;

/*
 * The decoder takes an encoder's wrong bits to be independent. Behind a lone RSC code they come at
 * least two at a time, which would then seem far too unlikely.
 */
static float assumed_error_rate(const turbo_decoder* d, float reported)
{
    return d->options.leading_components == 1 ? sqrtf(2 * reported) / 2 : reported;
}

static bool decode(void* state, const siso_part* parts, bool afresh)
{
    turbo_siso* s = state;
    turbo_decoder* d = &s->turbo;
    const float* llrs[CODE_MAX_PARTS];
    for (int p = 0; p < CODE_MAX_PARTS; p++)
        llrs[p] = parts[p].soft;
    const byte_fit fit = turbo_decoder_load(d, 0, llrs);
    turbo_decoder_start(d, 1, afresh);
    for (int c = d->options.leading_components; c < d->component_count && !turbo_in_bytes(d); c++)
        d->components[c].error_rate = assumed_error_rate(d, parts[turbo_part_of(d, c)].error_rate);
    if (!turbo_decoder_iterate(d, 1, d->component_count > 1 ? s->iterations : 1, s->early_stop))
        return false;
    if (fit != FIT_POOR)
        return true;
    siso_decision decision;
    turbo_decoder_decide(d, 1, s->bits, &decision);
    return !turbo_decoder_needs_floats(d, 0, fit, llrs[0], s->bits);
}

static void extrinsics(void* state, int part, float* llrs)
{
    turbo_decoder_feedback(&((turbo_siso*)state)->turbo, part, llrs);
}

static siso_decision decide(void* state, uint8_t* bits)
{
    siso_decision decision;
    turbo_decoder_decide(&((turbo_siso*)state)->turbo, 1, bits, &decision);
    return decision;
}

coopdsm_status turbo_siso_init(siso_decoder* siso, arena* memory, const turbo_code* code,
                               const turbo_decoder_options* options, int iterations,
                               bool early_stop)
{
    static const siso_class class = {decode, extrinsics, decide};
    turbo_siso* s = ARENA_NEW(memory, turbo_siso, 1);
    TRY(arena_status(memory));
    s->iterations = iterations;
    s->early_stop = early_stop;
    if (options->arithmetic == BCJR_BYTES)
        s->bits = ARENA_NEW(memory, uint8_t, code->design.info_bits);
    *siso = (siso_decoder){&class, s};
    return turbo_decoder_init(&s->turbo, memory, code, options);
}
