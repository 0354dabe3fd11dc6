/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The iterations of a turbo decoder. */
#include "codes/turbo/turbo_decoder.h"

#include "kernels/bits/reorder.h"
#include "kernels/bits/soft_bits.h"

static size_t width_of(const turbo_decoder* d, size_t frames)
{
    return (d->options.batched ? frames : d->layout.windows) * d->layout.element;
}

/* The systematic LLRs, and the extrinsics of every component that has run but `skipped`. */
static int list_inputs(const turbo_decoder* d, int skipped, const bool* known, const void** inputs)
{
    int count = 0;
    inputs[count++] = d->channel;
    for (int c = 0; c < d->component_count; c++)
        if (c != skipped && known[c])
            inputs[count++] = d->components[c].extrinsic;
    return count;
}

static void permute(const turbo_decoder* d, const void* in, const uint32_t* lanes,
                    const byte_routes* routes, void* out)
{
    if (turbo_in_bytes(d))
        KERNEL(permute_byte_rows)(in, d->layout.rows, lanes, routes, out);
    else
        gather_floats(in, lanes, d->layout.rows * ROW_FLOATS, out);
}

/* An encoder that had some bits wrong saw them through a binary symmetric channel. */
static void allow_for_encoder_errors(const turbo_decoder* d, const turbo_component* component,
                                     void* llrs)
{
    if (component->error_rate > 0)
        KERNEL(llr_soften)(llrs, d->layout.rows * ROW_FLOATS, component->error_rate, llrs);
}

static void run_component(turbo_decoder* d, int c, const bool* known, size_t width)
{
    turbo_component* component = &d->components[c];
    char* extrinsic = d->options.parallel ? component->pending : component->extrinsic;
    bcjr_job job = {.width = width, .eighths = d->eighths, .extrinsic = extrinsic};
    job.input_count = list_inputs(d, c, known, job.inputs);
    if (d->options.batched)
        job.wanted = d->running;
    if (d->options.feedback)
        job.parity_extrinsic = d->coded_extrinsic + turbo_parity_row(d, c) * ROW_BYTES;
    if (d->layout.windows == 1)
        job.order = d->code->permutations[c];
    if (!d->options.batched && (component->lanes_in || !turbo_in_bytes(d))) {
        KERNEL(row_sum)
        (&(row_sum_job){.bytes = turbo_in_bytes(d),
                        .width = width,
                        .rows = d->layout.rows,
                        .inputs = job.inputs,
                        .input_count = job.input_count,
                        .sums = d->work[0]});
        allow_for_encoder_errors(d, component, d->work[0]);
        job.inputs[0] = d->work[0];
        job.input_count = 1;
    }
    if (component->lanes_in) {
        permute(d, d->work[0], component->lanes_in, component->routes_in, d->work[1]);
        job.inputs[0] = d->work[1];
        job.extrinsic = d->work[2];
    }
    rsc_siso_run(&component->siso, job);
    if (component->lanes_in)
        permute(d, d->work[2], component->lanes_out, component->routes_out, extrinsic);
    allow_for_encoder_errors(d, component, extrinsic);
}

static void run_components(turbo_decoder* d, bool* known, size_t width)
{
    for (int c = 0; c < d->component_count; c++) {
        if (d->components[c].absent)
            continue;
        run_component(d, c, known, width);
        known[c] = known[c] || !d->options.parallel;
    }
    for (int c = 0; c < d->component_count && d->options.parallel; c++) {
        turbo_component* component = &d->components[c];
        char* newest = component->pending;
        component->pending = component->extrinsic;
        component->extrinsic = newest;
        known[c] = !component->absent;
    }
}

static bool lane_is_certain(const turbo_decoder* d, size_t lane)
{
    return turbo_in_bytes(d) ? ((const int8_t*)d->weakest)[lane] >= BYTE_CERTAINTY
                             : ((const float*)(const void*)d->weakest)[lane] >= FLOAT_CERTAINTY;
}

/* Brings the posterior of the running frames up to date, and stops those that have converged. */
static bool conclude(turbo_decoder* d, const bool* known, size_t frames, int iterations)
{
    const void* inputs[BCJR_MAX_INPUTS];
    const int input_count = list_inputs(d, -1, known, inputs);
    bool any_stopped = false;
    for (size_t frame = 0; frame < frames; frame++)
        any_stopped = any_stopped || d->converged[frame];
    KERNEL(row_sum)
    (&(row_sum_job){.bytes = turbo_in_bytes(d),
                    .width = width_of(d, frames),
                    .rows = d->layout.rows,
                    .inputs = inputs,
                    .input_count = input_count,
                    .mask = any_stopped ? d->running : NULL,
                    .sums = d->posterior,
                    .weakest = d->weakest});
    bool all = true;
    for (size_t frame = 0; frame < frames; frame++) {
        if (d->converged[frame])
            continue;
        d->iterations[frame] += iterations;
        d->converged[frame] = true;
        for (size_t window = 0; window < d->layout.windows; window++)
            d->converged[frame] &= lane_is_certain(d, frame + window);
        if (d->converged[frame])
            memset(d->running + frame * d->layout.element, 0, d->layout.element);
        all = all && d->converged[frame];
    }
    return all;
}

/*
 * Max-log overrates its extrinsics most while many paths are about as likely as the best one. So
 * bytes trust them less in the first iterations, and more in the last, which comes sooner for a
 * code of few states.
 */
static void set_scales(turbo_decoder* d, int iteration, int iterations)
{
    const bool few_paths = d->code->design.rsc.memory <= 2;
    const int ramp = MIN(MAX(iterations / (few_paths ? 4 : 3), 1), 2);
    const bool early = iteration < ramp;
    const bool late = iterations - iteration <= (few_paths ? MIN((iterations + 1) / 2, 3) : ramp);
    const int8_t change = (int8_t)(late ? 1 : early ? -1 : 0);
    int8_t* restrict eighths = d->eighths;
    for (size_t lane = 0; lane < ROW_BYTES; lane++)
        eighths[lane] = (int8_t)MAX((int8_t)(d->usual_eighths[lane] + change), 4);
}

bool turbo_decoder_iterate(turbo_decoder* d, size_t frames, int iterations, bool early_stop)
{
    bool known[TURBO_MAX_COMPONENTS] = {false};
    for (int c = 0; c < d->component_count; c++)
        known[c] = !d->components[c].siso.fresh && !d->components[c].absent;
    memset(d->running, 0, ROW_BYTES);
    memset(d->running, 0xff, width_of(d, frames));
    memset(d->converged, 0, sizeof d->converged);
    for (int i = 0; i < iterations; i++) {
        if (turbo_in_bytes(d))
            set_scales(d, i, iterations);
        run_components(d, known, width_of(d, frames));
        if (early_stop && conclude(d, known, frames, 1))
            return true;
    }
    return !early_stop && conclude(d, known, frames, iterations);
}
