/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/numbers.h"
#include "kernels/trellis/bcjr.h"

typedef struct {
    const bcjr_job* job;
    size_t lane;
    unsigned states;
} lane_view;

static float get(lane_view v, const void* rows, size_t row)
{
    return ((const float*)rows)[row * ROW_FLOATS + v.lane];
}

static void put(lane_view v, void* rows, size_t row, float value)
{
    ((float*)rows)[row * ROW_FLOATS + v.lane] = value;
}

static float clip(float value, float limit)
{
    return MIN(MAX(value, -limit), limit);
}

static float combine(lane_view v, float a, float b)
{
    return v.job->arithmetic == BCJR_LOG_MAP ? log_add(a, b) : MAX(a, b);
}

static size_t row_of(lane_view v, size_t step)
{
    return v.job->order ? v.job->order[step] : step;
}

static float input_at(lane_view v, size_t step)
{
    float sum = 0;
    for (int i = 0; i < v.job->input_count; i++)
        sum += get(v, v.job->inputs[i], row_of(v, step));
    return sum;
}

static void advance(lane_view v, size_t step, bool forward, float* metrics)
{
    const rsc_code code = v.job->code;
    const float input = input_at(v, step);
    const float parity = get(v, v.job->parity, step);
    float next[RSC_MAX_STATES];
    for (unsigned state = 0; state < RSC_MAX_STATES; state++)
        next[state] = LOG_ZERO;
    for (unsigned branch = 0; branch < 2 * v.states; branch++) {
        const unsigned from = forward ? branch % v.states : branch >> 1;
        const unsigned to = forward ? branch >> 1 : branch % v.states;
        const float gamma = (float)rsc_branch_input(code, branch) * input +
                            (float)rsc_branch_parity(code, branch) * parity;
        next[to] = combine(v, next[to], metrics[from] + gamma);
    }
    float best = LOG_ZERO;
    for (unsigned state = 0; state < v.states; state++)
        best = MAX(best, next[state]);
    for (unsigned state = 0; state < v.states; state++)
        metrics[state] = next[state] - best;
}

static float finish(lane_view v, float extrinsic)
{
    return clip(extrinsic, FLOAT_LLR_LIMIT) * (v.job->arithmetic == BCJR_MAX_LOG ? 0.75f : 1.0f);
}

static void emit(lane_view v, size_t step, const float* beta)
{
    const bcjr_job* job = v.job;
    float paths[2][2] = {{LOG_ZERO, LOG_ZERO}, {LOG_ZERO, LOG_ZERO}};
    for (unsigned branch = 0; branch < 2 * v.states; branch++) {
        const float alpha =
            get(v, job->scratch, (step - job->first) * v.states + branch % v.states);
        float* sum =
            &paths[rsc_branch_input(job->code, branch)][rsc_branch_parity(job->code, branch)];
        *sum = combine(v, *sum, alpha + beta[branch >> 1]);
    }
    const float input = input_at(v, step);
    const float parity = get(v, job->parity, step);
    float by_input[2];
    float by_parity[2];
    for (int bit = 0; bit < 2; bit++) {
        by_input[bit] = combine(v, paths[bit][0], paths[bit][1] + parity);
        by_parity[bit] = combine(v, paths[0][bit], paths[1][bit] + input);
    }
    put(v, job->extrinsic, row_of(v, step), finish(v, by_input[1] - by_input[0]));
    if (job->parity_extrinsic)
        put(v, job->parity_extrinsic, step, finish(v, by_parity[1] - by_parity[0]));
}

static void sweep(lane_view v, bool forward, void* boundary)
{
    const bcjr_job* job = v.job;
    float metrics[RSC_MAX_STATES] = {0};
    for (unsigned state = 0; state < v.states; state++)
        metrics[state] = get(v, boundary, state);
    for (size_t i = 0; i < job->steps; i++) {
        const size_t step = job->first + (forward ? i : job->steps - 1 - i);
        if (job->extrinsic && forward)
            for (unsigned state = 0; state < v.states; state++)
                put(v, job->scratch, i * v.states + state, metrics[state]);
        else if (job->extrinsic)
            emit(v, step, metrics);
        advance(v, step, forward, metrics);
    }
    for (unsigned state = 0; state < v.states; state++)
        put(v, boundary, state, metrics[state]);
}

void bcjr_plain(const bcjr_job* job)
{
    for (size_t lane = 0; lane < job->width / sizeof(float); lane++) {
        const lane_view v = {job, lane, 1u << job->code.memory};
        if (job->alpha)
            sweep(v, true, job->alpha);
        if (job->beta)
            sweep(v, false, job->beta);
    }
}
