/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/trellis/ttcm_decoder.h"

#include "kernels/bits/reorder.h"
#include "kernels/bits/soft_bits.h"

/* Half of a component's steps have no channel metric, so its trellis forgets slowly. */
enum { LOG_MAP_WARM_UP = 96, MAX_LOG_WARM_UP = 40 };
static const float CERTAIN = 5e-5f; /* a symbol's probability of being wrong */

static const float BIT_ERRORS_PER_SYMBOL_ERROR = 4.0f / 3;

static size_t metrics_size(const ttcm_decoder* d)
{
    return (size_t)ROW_FLOATS << d->code->trellis.memory;
}

static coopdsm_status init_component(ttcm_decoder* d, arena* memory, int c)
{
    ttcm_component* component = &d->components[c];
    component->channel = ARENA_NEW(memory, float, TCM_LABELS * d->plane);
    component->output = ARENA_NEW(memory, float, BELIEF_PLANES * d->plane);
    if (c > 0) {
        component->lanes_in = ARENA_NEW(memory, uint32_t, d->plane);
        component->lanes_out = ARENA_NEW(memory, uint32_t, d->plane);
    }
    TRY(arena_status(memory));
    if (c > 0)
        layout_permute(&d->layout, d->places, d->code->permutations[c], component->lanes_in,
                       component->lanes_out);
    return COOPDSM_OK;
}

coopdsm_status ttcm_decoder_init(ttcm_decoder* d, arena* memory, const ttcm_code* code,
                                 const ttcm_options* options)
{
    const int components = options->components;
    *d = (ttcm_decoder){.code = code, .options = *options};
    d->layout = lane_layout_of(code->symbols, sizeof(float), LOG_MAP_WARM_UP);
    d->plane = d->layout.rows * ROW_FLOATS;
    d->places = ARENA_NEW(memory, uint32_t, code->symbols);
    d->homes = ARENA_NEW(memory, uint32_t, code->symbols);
    for (size_t i = 0; i < COUNT_OF(d->work); i++)
        d->work[i] = ARENA_NEW(memory, float, BELIEF_PLANES * d->plane);
    d->boundaries = ARENA_NEW(memory, float, 2 * metrics_size(d));
    d->scratch = ARENA_NEW(memory, float, d->layout.rows* metrics_size(d) + 4 * d->plane);
    d->decisions = ARENA_NEW(memory, float, d->plane);
    TRY(arena_status(memory));
    for (size_t i = 0; i < code->symbols; i++)
        d->places[i] = layout_place(&d->layout, i);
    for (int c = 0; c < components; c++)
        TRY(init_component(d, memory, c));
    for (size_t i = 0; i < code->symbols; i++)
        d->homes[i] =
            components > 1 && i % 2 ? d->components[1].lanes_out[d->places[i]] : d->places[i];
    return COOPDSM_OK;
}

static void permute(const ttcm_decoder* d, const float* in, const uint32_t* lanes, float* out)
{
    for (size_t at = 0; at < BELIEF_PLANES * d->plane; at += d->plane)
        gather_floats(in + at, lanes, d->plane, out + at);
}

/* Steps that no metric is written to stay flat, since metrics_prepare keeps equal labels equal. */
static void load_metrics(ttcm_decoder* d, const float* metrics)
{
    static const float flat[TCM_LABELS] = {0};
    const size_t plane = d->plane;
    const size_t second = d->options.components > 1;
    for (size_t i = 0, symbols = d->code->symbols; i < symbols; i++) {
        const float* labels = metrics ? metrics + i * TCM_LABELS : flat;
        float* channel = d->components[i & second].channel + d->homes[i];
        for (size_t label = 0; label < TCM_LABELS; label++)
            channel[label * plane] = labels[label];
    }
}

static void load_parity(ttcm_decoder* d, const float* llrs)
{
    float* channel = d->components[TTCM_THIRD].channel;
    const size_t pair = 2 * d->plane;
    memset(channel, 0, pair * sizeof(float));
    if (llrs)
        scatter_floats(llrs, d->places, d->code->symbols, channel + d->plane);
    for (size_t u = 1; u < 4; u++)
        memcpy(channel + u * pair, channel, pair * sizeof(float));
}

void ttcm_decoder_load(ttcm_decoder* d, const float* metrics, const float* parity_llrs)
{
    load_metrics(d, metrics);
    if (d->options.components > TTCM_THIRD)
        load_parity(d, parity_llrs);
    for (int c = 0; c < d->options.components; c++) {
        const ttcm_component* component = &d->components[c];
        for (size_t label = 0; label < TCM_LABELS; label++)
            for (size_t row = 0; row < d->layout.padding; row++)
                component->channel[label * d->plane + row * ROW_FLOATS] = label ? LOG_ZERO : 0;
        /* Until the second decoder has run, the channel alone speaks for its symbols. */
        KERNEL(metrics_prepare)
        (component->channel, d->layout.rows, d->options.log_map, c == 1 ? d->work[0] : NULL);
        if (c == 1)
            permute(d, d->work[0], component->lanes_out, component->output);
        else
            memset(component->output, 0, BELIEF_PLANES * d->plane * sizeof(float));
    }
}

static void multiply_outputs(const ttcm_decoder* d, int skipped, float* product)
{
    const void* inputs[TTCM_MAX_COMPONENTS];
    row_sum_job job = {.width = ROW_BYTES,
                       .rows = BELIEF_PLANES * d->layout.rows,
                       .inputs = inputs,
                       .sums = product};
    for (int c = 0; c < d->options.components; c++)
        if (c != skipped)
            inputs[job.input_count++] = d->components[c].output;
    if (job.input_count > 0)
        KERNEL(row_sum)(&job);
    else
        memset(product, 0, job.rows * ROW_BYTES);
}

/* Each window starts from a run-up through its neighbours. The last one ends in any state. */
static void find_boundaries(const ttcm_decoder* d, symbol_map_job job)
{
    const lane_layout* layout = &d->layout;
    const size_t states = (size_t)1 << job.code.memory;
    float* alpha = job.alpha;
    float* beta = job.beta;
    const float possible = d->options.log_map ? 1 : 0;
    const float impossible = d->options.log_map ? 0 : -1e4f;
    for (size_t i = 0; i < 2 * metrics_size(d); i++)
        d->boundaries[i] = possible;
    if (layout->windows > 1) {
        job.steps = d->options.log_map ? LOG_MAP_WARM_UP : MAX_LOG_WARM_UP;
        job.extrinsic = job.alpha = NULL;
        KERNEL(symbol_map)(&job);
        job.first = layout->rows - job.steps;
        job.alpha = alpha;
        job.beta = NULL;
        KERNEL(symbol_map)(&job);
        layout_pass_on(layout, true, states, (char*)alpha, (char*)alpha);
        layout_pass_on(layout, false, states, (char*)beta, (char*)beta);
    }
    for (size_t state = 0; state < states; state++) {
        alpha[state * ROW_FLOATS] = state ? impossible : possible;
        beta[state * ROW_FLOATS + layout->windows - 1] = possible;
    }
}

void ttcm_decoder_run(ttcm_decoder* d, int c)
{
    const ttcm_component* component = &d->components[c];
    const bool uncertain = c == TTCM_THIRD && d->third_error_rate > 0;
    multiply_outputs(d, c, d->work[0]);
    if (uncertain)
        KERNEL(beliefs_soften)(d->work[0], d->layout.rows, d->third_error_rate);
    if (c > 0)
        permute(d, d->work[0], component->lanes_in, d->work[1]);
    const symbol_map_job job = {.code = d->code->trellis,
                                .log_map = d->options.log_map,
                                .rows = d->layout.rows,
                                .width = d->layout.windows,
                                .steps = d->layout.rows,
                                .channel = component->channel,
                                .prior = d->work[c > 0],
                                .alpha = d->boundaries,
                                .beta = d->boundaries + metrics_size(d),
                                .extrinsic = c > 0 ? d->work[2] : component->output,
                                .scratch = d->scratch};
    find_boundaries(d, job);
    KERNEL(symbol_map)(&job);
    if (c > 0)
        permute(d, d->work[2], component->lanes_out, component->output);
    if (uncertain)
        KERNEL(beliefs_soften)(component->output, d->layout.rows, d->third_error_rate);
}

void ttcm_decoder_run_inner(ttcm_decoder* d)
{
    for (int inner = 0; inner < d->options.inner_iterations; inner++)
        for (int c = 0; c < MIN(d->options.components, TTCM_THIRD); c++)
            ttcm_decoder_run(d, c);
}

/* Returns whether all symbols are certain. */
static bool decide_symbols(ttcm_decoder* d)
{
    float expected_errors[ROW_FLOATS];
    float worst[ROW_FLOATS];
    multiply_outputs(d, -1, d->work[0]);
    KERNEL(beliefs_decide)(d->work[0], d->layout.rows, d->decisions, expected_errors, worst);
    bool certain = true;
    float wrong_symbols = 0;
    for (size_t window = 0; window < d->layout.windows; window++) {
        certain = certain && worst[window] < CERTAIN;
        wrong_symbols += expected_errors[window];
    }
    d->decision.error_rate =
        wrong_symbols / (float)d->code->symbols * BIT_ERRORS_PER_SYMBOL_ERROR / 2;
    return certain;
}

static bool decode(void* state, const siso_part* parts, bool afresh)
{
    ttcm_decoder* d = state;
    (void)afresh;
    ttcm_decoder_load(d, parts[0].soft, parts[1].soft);
    d->third_error_rate = parts[1].error_rate * 2 / BIT_ERRORS_PER_SYMBOL_ERROR;
    bool certain = false;
    for (d->decision.iterations = 0; d->decision.iterations < d->options.iterations && !certain;) {
        ttcm_decoder_run_inner(d);
        if (parts[1].soft)
            ttcm_decoder_run(d, TTCM_THIRD);
        if (++d->decision.iterations == d->options.iterations || d->options.early_stop)
            certain = decide_symbols(d);
    }
    return certain;
}

static siso_decision decide(void* state, uint8_t* bits)
{
    const ttcm_decoder* d = state;
    const float* decisions = d->decisions;
    const uint32_t* places = d->places;
    for (size_t i = 0, symbols = d->code->symbols; i < symbols; i++) {
        const int symbol = (int)decisions[places[i]];
        bits[2 * i] = (uint8_t)(symbol >> 1);
        bits[2 * i + 1] = symbol & 1;
    }
    return d->decision;
}

const siso_class ttcm_siso = {decode, NULL, decide};
