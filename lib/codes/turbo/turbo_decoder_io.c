/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lays out a turbo decoder, and moves frames in and out of its lanes. */
#include "codes/turbo/turbo_decoder.h"

#include "kernels/bits/reorder.h"
#include "kernels/bits/soft_bits.h"

enum { SHORTEST_BYTE_WINDOW = 16, SHORTEST_FLOAT_WINDOW = 48 };

static bool transposes(const turbo_decoder* d)
{
    return d->options.batched && turbo_in_bytes(d);
}

static uint32_t place_of(const turbo_decoder* d, size_t mother)
{
    const size_t info_bits = d->layout.length;
    const size_t lanes = layout_lanes(&d->layout);
    if (mother < info_bits)
        return layout_place(&d->layout, mother);
    const size_t tail_bits = turbo_tail_bits(d->code);
    const size_t row = turbo_parity_row(d, (int)((mother - info_bits) / (info_bits + tail_bits)));
    const size_t step = (mother - info_bits) % (info_bits + tail_bits);
    if (step < info_bits)
        return (uint32_t)(row * lanes) + layout_place(&d->layout, step);
    const size_t bit = step - info_bits;
    return (uint32_t)((row + d->layout.rows + bit % 2 * tail_bits / 2 + bit / 2) * lanes);
}

static void mark_padding(turbo_decoder* d, size_t first_row)
{
    for (size_t row = 0; row < d->layout.padding; row++) {
        char* first_lane = d->channel + (first_row + row) * ROW_BYTES;
        if (turbo_in_bytes(d))
            *(int8_t*)first_lane = -BYTE_CHANNEL_LIMIT;
        else
            *(float*)(void*)first_lane = -FLOAT_LLR_LIMIT;
    }
}

/* Rows for a value of each information bit, with room for what is permuted in whole blocks. */
static char* allocate_rows(const turbo_decoder* d, arena* memory)
{
    return arena_allocate(memory, round_up(d->layout.rows, BLOCK_ROWS), ROW_BYTES);
}

static byte_routes* routes_for(const turbo_decoder* d, arena* memory, const uint32_t* lanes)
{
    if (!turbo_in_bytes(d) || !routes_exist(d->layout.rows))
        return NULL;
    byte_routes* routes = ARENA_NEW(memory, byte_routes, 1);
    if (routes)
        routes_find(lanes, d->layout.rows, routes);
    return routes;
}

static coopdsm_status init_component(turbo_decoder* d, arena* memory, int c)
{
    const lane_layout* layout = &d->layout;
    const uint32_t* permutation = d->code->permutations[c];
    const size_t elements = layout->rows * layout_lanes(layout);
    turbo_component* component = &d->components[c];
    if (c == 0)
        rsc_siso_init(&component->siso, memory, d->code->design.rsc, d->options.arithmetic, *layout,
                      d->options.unwindowed);
    else
        rsc_siso_init_like(&component->siso, memory, &d->components[0].siso);
    component->siso.parity = d->channel + turbo_parity_row(d, c) * ROW_BYTES;
    component->siso.tail = component->siso.parity + layout->rows * ROW_BYTES;
    mark_padding(d, turbo_parity_row(d, c));
    component->extrinsic = allocate_rows(d, memory);
    if (d->options.parallel)
        component->pending = allocate_rows(d, memory);
    if (layout->windows == 1 || !permutation)
        return arena_status(memory);

    component->lanes_in = ARENA_NEW(memory, uint32_t, elements);
    component->lanes_out = ARENA_NEW(memory, uint32_t, elements);
    TRY(arena_status(memory));
    layout_permute(layout, d->bit_places, permutation, component->lanes_in, component->lanes_out);
    component->routes_in = routes_for(d, memory, component->lanes_in);
    component->routes_out = routes_for(d, memory, component->lanes_out);
    return arena_status(memory);
}

/* Gathering is quicker than scattering. What never comes in is read from behind the LLRs. */
static coopdsm_status list_sources(turbo_decoder* d, arena* memory)
{
    const size_t lanes = turbo_parity_row(d, d->component_count) * ROW_BYTES;
    const uint32_t count = (uint32_t)d->starts[d->options.parts];
    d->sources = ARENA_NEW(memory, uint32_t, lanes);
    TRY(arena_status(memory));
    ((int8_t*)d->staging)[count + 1] = -BYTE_CHANNEL_LIMIT;
    for (size_t lane = 0; lane < lanes; lane++)
        d->sources[lane] = d->channel[lane] ? count + 1 : count;
    for (uint32_t i = 0; i < count; i++)
        d->sources[d->places[i]] = i;
    return COOPDSM_OK;
}

coopdsm_status turbo_decoder_init(turbo_decoder* d, arena* memory, const turbo_code* code,
                                  const turbo_decoder_options* options)
{
    const size_t info_bits = code->design.info_bits;
    *d = (turbo_decoder){.code = code, .options = *options};
    const size_t shortest = turbo_in_bytes(d) ? SHORTEST_BYTE_WINDOW : SHORTEST_FLOAT_WINDOW;
    d->layout = lane_layout_of(info_bits, turbo_in_bytes(d) ? 1 : sizeof(float),
                               options->batched || options->unwindowed ? info_bits : shortest);
    d->lanes = options->batched ? layout_lanes(&d->layout) : 1;
    d->component_count = d->options.leading_components + options->parts - 1;
    for (int p = 0; p < options->parts; p++)
        d->starts[p + 1] = d->starts[p] + d->options.lengths[p];

    const size_t rows = d->layout.rows;
    const size_t all_rows = turbo_parity_row(d, d->component_count);
    const size_t llr_count = d->starts[options->parts];
    d->channel = arena_allocate(memory, all_rows, ROW_BYTES);
    if (options->feedback)
        d->coded_extrinsic = arena_allocate(memory, all_rows, ROW_BYTES);
    d->posterior = arena_allocate(memory, round_up(rows, 16), ROW_BYTES);
    for (size_t i = 0; i < COUNT_OF(d->work) && !options->batched; i++)
        d->work[i] = allocate_rows(d, memory);
    d->running = arena_allocate(memory, 1, ROW_BYTES);
    d->weakest = arena_allocate(memory, 1, ROW_BYTES);
    d->eighths = arena_allocate(memory, 1, ROW_BYTES);
    d->places = ARENA_NEW(memory, uint32_t, llr_count);
    d->bit_places = ARENA_NEW(memory, uint32_t, info_bits);
    /* An odd number of cache lines, so that the lanes do not compete for the same cache sets. */
    d->stride = (divide_up((llr_count + 2) * d->layout.element, ROW_BYTES) | 1) * ROW_BYTES;
    d->staging = arena_allocate(memory, transposes(d) ? d->lanes : 1, d->stride);
    TRY(arena_status(memory));

    for (size_t i = 0; i < info_bits; i++)
        d->bit_places[i] = layout_place(&d->layout, i);
    for (int p = 0; p < options->parts; p++)
        for (size_t i = 0; i < d->options.lengths[p]; i++)
            d->places[d->starts[p] + i] =
                place_of(d, options->mother_index[p][i]) / (transposes(d) ? ROW_BYTES : 1);
    mark_padding(d, 0);
    for (int c = 0; c < d->component_count; c++)
        TRY(init_component(d, memory, c));
    const bool fills_rows = turbo_in_bytes(d) && 2 * d->layout.windows > ROW_BYTES;
    return fills_rows ? list_sources(d, memory) : COOPDSM_OK;
}

static void load_floats(turbo_decoder* d, size_t lane, const float* const* llrs)
{
    float* staged = (float*)(void*)d->staging;
    if (!d->options.batched)
        turbo_decoder_weigh(d, llrs);
    for (int p = 0; p < d->options.parts; p++) {
        const size_t count = d->options.lengths[p];
        if (llrs[p])
            KERNEL(llr_clip)(llrs[p], count, FLOAT_LLR_LIMIT, staged + d->starts[p]);
        else
            memset(staged + d->starts[p], 0, count * sizeof *staged);
    }
    scatter_floats(staged, d->places, d->starts[d->options.parts],
                   (float*)(void*)d->channel + lane);
}

byte_fit turbo_decoder_load(turbo_decoder* d, size_t lane, const float* const* llrs)
{
    if (!turbo_in_bytes(d)) {
        load_floats(d, lane, llrs);
        return FIT_WHOLE;
    }
    const byte_fit fit =
        turbo_decoder_quantise(d, lane, llrs, (int8_t*)d->staging + lane * d->stride);
    const size_t lanes = turbo_parity_row(d, d->component_count) * ROW_BYTES;
    if (d->sources)
        gather_bytes(d->staging, d->sources, lanes, d->channel);
    else if (!transposes(d))
        scatter_bytes(d->staging, d->places, d->starts[d->options.parts], d->channel);
    return fit;
}

void turbo_decoder_start(turbo_decoder* d, size_t frames, bool afresh)
{
    if (transposes(d))
        KERNEL(bytes_to_rows)
    ((int8_t*)d->staging, d->stride, d->starts[d->options.parts], d->places, (int8_t*)d->channel);
    for (int c = 0; c < d->component_count; c++) {
        turbo_component* component = &d->components[c];
        if (afresh)
            rsc_siso_reset(&component->siso);
        rsc_siso_read_tail(&component->siso);
    }
    for (size_t lane = 0; lane < frames && afresh; lane++)
        d->iterations[lane] = 0;
}

void turbo_decoder_decide(turbo_decoder* d, size_t frames, uint8_t* bits, siso_decision* decisions)
{
    const size_t count = d->layout.length;
    if (transposes(d))
        KERNEL(rows_to_bytes)((int8_t*)d->posterior, count, (int8_t*)d->staging, d->stride);
    for (size_t lane = 0; lane < frames; lane++, bits += count) {
        void* llrs = d->staging + (transposes(d) ? lane * d->stride : 0);
        if (!turbo_in_bytes(d))
            gather_floats((float*)(void*)d->posterior + lane, d->bit_places, count, llrs);
        else if (!transposes(d))
            gather_bytes(d->posterior, d->bit_places, count, llrs);
        const float errors = turbo_in_bytes(d)
                                 ? KERNEL(llr_decide_bytes)(llrs, count, d->units[lane], bits)
                                 : KERNEL(llr_decide)(llrs, count, bits);
        decisions[lane] = (siso_decision){d->iterations[lane], errors / (float)count};
    }
}

void turbo_decoder_feedback(turbo_decoder* d, int part, float* llrs)
{
    float* extrinsic = (float*)(void*)d->coded_extrinsic;
    const float* posterior = (float*)(void*)d->posterior;
    const float* systematic = (float*)(void*)d->channel;
    for (size_t e = 0; e < d->layout.rows * ROW_FLOATS && part == 0; e++)
        extrinsic[e] = posterior[e] - systematic[e];
    gather_floats(extrinsic, d->places + d->starts[part], d->options.lengths[part], llrs);
}
