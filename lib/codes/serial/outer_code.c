/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/serial/outer_code.h"

#include "codes/convolutional/rsc_siso.h"
#include "kernels/bits/soft_bits.h"

/* Most of the parity may be punctured, and such a trellis forgets its start slowly. */
enum { SHORTEST_WINDOW = 64 };
/* The decoder has converged once it expects fewer wrong bits than this in the frame. */
static const float CERTAIN = 1e-6f;

void outer_encode(const outer_code* code, const uint8_t* bits, uint8_t* mother)
{
    const size_t count = code->info_bits;
    for (size_t i = 0; i < count; i++)
        mother[i] = bits[i] & 1;
    const unsigned state = rsc_encode(&code->encoder, mother, count, mother + count);
    rsc_terminate(code->encoder.code, state, mother + 2 * count);
}

typedef struct {
    const outer_code* code;
    part_lists lists;
    rsc_siso siso;
    /* Rows of the inputs, of the parity bits and of the tail. */
    size_t values;
    float* channel;
    float* extrinsic;
    uint32_t* bit_places;
    uint32_t* places[CODE_MAX_PARTS];
    float* inputs[CODE_MAX_PARTS]; /* as they went into `channel` */
    float error_rates[CODE_MAX_PARTS];
    float* posterior;
    uint8_t* bits;
    siso_decision decision;
} outer_decoder;

static uint32_t place_of(const outer_decoder* d, size_t mother)
{
    const lane_layout* layout = &d->siso.layout;
    const size_t plane = layout->rows * ROW_FLOATS;
    if (mother < 2 * layout->length)
        return (uint32_t)(mother / layout->length * plane) +
               layout_place(layout, mother % layout->length);
    const size_t bit = mother - 2 * layout->length;
    return (uint32_t)(2 * plane + (bit % 2 * (size_t)d->siso.code.memory + bit / 2) * ROW_FLOATS);
}

static void load(outer_decoder* d, const siso_part* parts)
{
    memset(d->channel, 0, d->values * sizeof(float));
    for (size_t row = 0; row < d->siso.layout.padding; row++)
        d->channel[row * ROW_FLOATS] = -FLOAT_LLR_LIMIT;
    for (int p = 0; p < d->lists.parts; p++) {
        const size_t length = d->lists.lengths[p];
        float* input = d->inputs[p];
        d->error_rates[p] = parts[p].error_rate;
        if (!parts[p].soft) {
            memset(input, 0, length * sizeof *input);
            continue;
        }
        KERNEL(llr_clip)(parts[p].soft, length, FLOAT_LLR_LIMIT, input);
        if (parts[p].error_rate > 0)
            KERNEL(llr_soften)(input, length, parts[p].error_rate, input);
        for (size_t i = 0; i < length; i++)
            d->channel[d->places[p][i]] += input[i];
    }
}

/* Returns whether every bit is certain. */
static bool run_trellis(outer_decoder* d)
{
    const lane_layout* layout = &d->siso.layout;
    const size_t count = layout->length;
    rsc_siso_run(&d->siso,
                 (bcjr_job){.width = layout->windows * sizeof(float),
                            .inputs = {d->channel},
                            .input_count = 1,
                            .extrinsic = d->extrinsic,
                            .parity_extrinsic = d->extrinsic + layout->rows * ROW_FLOATS});
    for (size_t i = 0; i < count; i++)
        d->posterior[i] = d->channel[d->bit_places[i]] + d->extrinsic[d->bit_places[i]];
    const float errors = KERNEL(llr_decide)(d->posterior, count, d->bits);
    d->decision.error_rate = errors / (float)count;
    return errors < CERTAIN;
}

static bool decode(void* state, const siso_part* parts, bool afresh)
{
    outer_decoder* d = state;
    load(d, parts);
    if (afresh)
        rsc_siso_reset(&d->siso);
    rsc_siso_read_tail(&d->siso);
    d->decision.iterations = afresh ? 1 : d->decision.iterations + 1;
    /* Windows start from the states of the run before, so certainty needs a second run's word. */
    return run_trellis(d) && (d->siso.layout.windows == 1 || run_trellis(d));
}

static void extrinsics(void* state, int part, float* llrs)
{
    const outer_decoder* d = state;
    const uint32_t* places = d->places[part];
    for (size_t i = 0; i < d->lists.lengths[part]; i++)
        llrs[i] = d->channel[places[i]] - d->inputs[part][i] + d->extrinsic[places[i]];
    if (d->error_rates[part] > 0)
        KERNEL(llr_soften)(llrs, d->lists.lengths[part], d->error_rates[part], llrs);
}

static siso_decision decide(void* state, uint8_t* bits)
{
    const outer_decoder* d = state;
    memcpy(bits, d->bits, d->code->info_bits);
    return d->decision;
}

coopdsm_status outer_siso_init(siso_decoder* siso, arena* memory, const outer_code* code,
                               const part_lists* lists)
{
    static const siso_class class = {decode, extrinsics, decide};
    outer_decoder* d = ARENA_NEW(memory, outer_decoder, 1);
    TRY(arena_status(memory));
    *siso = (siso_decoder){&class, d};
    const size_t count = code->info_bits;
    const lane_layout layout = lane_layout_of(count, sizeof(float), SHORTEST_WINDOW);
    d->code = code;
    d->lists = *lists;
    d->values = 2 * (layout.rows + (size_t)code->encoder.code.memory) * ROW_FLOATS;
    d->channel = ARENA_NEW(memory, float, d->values);
    d->extrinsic = ARENA_NEW(memory, float, d->values);
    d->bit_places = ARENA_NEW(memory, uint32_t, count);
    d->posterior = ARENA_NEW(memory, float, count);
    d->bits = ARENA_NEW(memory, uint8_t, count);
    for (int p = 0; p < lists->parts; p++) {
        d->places[p] = ARENA_NEW(memory, uint32_t, lists->lengths[p]);
        d->inputs[p] = ARENA_NEW(memory, float, lists->lengths[p]);
    }
    rsc_siso_init(&d->siso, memory, code->encoder.code, BCJR_LOG_MAP, layout, false);
    TRY(arena_status(memory));
    d->siso.parity = (char*)d->channel + layout.rows * ROW_BYTES;
    d->siso.tail = d->siso.parity + layout.rows * ROW_BYTES;
    for (size_t i = 0; i < count; i++)
        d->bit_places[i] = place_of(d, i);
    for (int p = 0; p < lists->parts; p++)
        for (size_t i = 0; i < lists->lengths[p]; i++)
            d->places[p][i] = place_of(d, lists->indices[p][i]);
    return COOPDSM_OK;
}
