/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "schemes/receivers/soft_combiner.h"

#include <string.h>

void soft_combiner_init(soft_combiner* self, arena* memory, const coopdsm_scheme* scheme)
{
    self->scheme = scheme;
    for (int s = 0; s < scheme_senders(scheme); s++)
        self->sums[s] = ARENA_NEW(memory, float, coopdsm_scheme_soft_values(scheme, s));
}

void soft_combiner_begin(soft_combiner* self, const soft_history* history)
{
    self->history = *history;
    self->fewest_errors = INFINITY;
}

static void add_earlier(const soft_combiner* self, int sender, const float* values, float* sums)
{
    const float* earlier = self->history.earlier[sender];
    const size_t count = coopdsm_scheme_soft_values(self->scheme, sender);
    for (size_t i = 0; i < count; i++)
        sums[i] = values[i] + earlier[i];
}

static const float* combined(soft_combiner* self, int sender, const float* soft)
{
    self->detected[sender] = soft;
    if (!soft || !self->history.earlier[sender])
        return soft;
    add_earlier(self, sender, soft, self->sums[sender]);
    return self->sums[sender];
}

static void keep_detected(const soft_combiner* self)
{
    for (int s = 0; s < scheme_senders(self->scheme); s++)
        if (self->detected[s] && self->history.latest[s])
            memcpy(self->history.latest[s], self->detected[s],
                   coopdsm_scheme_soft_values(self->scheme, s) * sizeof(float));
}

void soft_combiner_add(soft_combiner* self, const float* soft[COOPDSM_MAX_SENDERS])
{
    for (int s = 0; s < scheme_senders(self->scheme); s++)
        soft[s] = combined(self, s, soft[s]);
    keep_detected(self);
}

static bool decode(void* state, const siso_part* parts, bool afresh)
{
    const combining_decoder* decoder = state;
    soft_combiner* self = decoder->combiner;
    for (int s = 0; s < CODE_MAX_PARTS; s++) {
        self->parts[s] = parts[s];
        self->parts[s].soft = combined(self, s, parts[s].soft);
        /* Those of whole blocks know of one copy only. */
        if (self->history.earlier[s])
            self->parts[s].metrics = NULL;
    }
    return decoder->inner.class->decode(decoder->inner.state, self->parts, afresh);
}

static void extrinsics(void* state, int part, float* llrs)
{
    const combining_decoder* decoder = state;
    decoder->inner.class->extrinsics(decoder->inner.state, part, llrs);
    if (decoder->combiner->history.earlier[part])
        add_earlier(decoder->combiner, part, llrs, llrs);
}

/* Of all attempts at a codeword, the one that expects the fewest errors has the best L. */
static siso_decision decide(void* state, uint8_t* bits)
{
    const combining_decoder* decoder = state;
    soft_combiner* self = decoder->combiner;
    const siso_decision decision = decoder->inner.class->decide(decoder->inner.state, bits);
    if (!(decision.error_rate >= self->fewest_errors)) {
        keep_detected(self);
        self->fewest_errors = decoder->is_final ? decision.error_rate : INFINITY;
    }
    return decision;
}

static void wrap(soft_combiner* self, siso_decoder* decoder, bool is_final)
{
    static const siso_class ITERATING = {
        .decode = decode, .extrinsics = extrinsics, .decide = decide};
    static const siso_class ONCE = {.decode = decode, .decide = decide};
    self->decoders[is_final] = (combining_decoder){*decoder, self, is_final};
    *decoder =
        (siso_decoder){decoder->class->extrinsics ? &ITERATING : &ONCE, &self->decoders[is_final]};
}

void soft_combiner_wrap(soft_combiner* self, siso_decoder* decoder, siso_decoder* quick)
{
    wrap(self, decoder, true);
    if (quick->class)
        wrap(self, quick, false);
}
