/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_TRELLIS_BCJR_RECURSIONS_H
#define COOPDSM_KERNELS_TRELLIS_BCJR_RECURSIONS_H

/*
 * One source for log-MAP and max-log in floats: `mode` and, for common codes, `code` are constants
 * after inlining. The two recursions run at once from both ends, since either alone waits on its
 * own results. Each stores its first half, and gives extrinsics in its second.
 */
#include "kernels/simd/simd_bytes.h"
#include "kernels/trellis/bcjr.h"

typedef struct {
    bcjr_arithmetic mode;
    unsigned states;
    uint64_t outputs; /* two bits a branch: input, parity */
} variant;

INLINE vf combine(variant v, vf a, vf b)
{
    return v.mode == BCJR_LOG_MAP ? vf_log_add(a, b) : vf_max(a, b);
}

INLINE vf finish(variant v, vf extrinsic)
{
    const vf clipped = vf_min(vf_max(extrinsic, vf_all(-FLOAT_LLR_LIMIT)), vf_all(FLOAT_LLR_LIMIT));
    return v.mode == BCJR_MAX_LOG ? clipped * 0.75f : clipped;
}

INLINE vf* row_at(const void* rows, size_t row, size_t offset)
{
    return (vf*)((const char*)rows + row * ROW_BYTES + offset);
}

INLINE vf input_at(const bcjr_job* job, size_t step, size_t offset)
{
    const size_t row = job->order ? job->order[step] : step;
    vf sum = *row_at(job->inputs[0], row, offset);
    for (int i = 1; i < job->input_count; i++)
        sum += *row_at(job->inputs[i], row, offset);
    return sum;
}

INLINE unsigned output_of(variant v, unsigned branch)
{
    return v.outputs >> 2 * branch & 3;
}

INLINE variant variant_of(bcjr_arithmetic mode, rsc_code code)
{
    variant v = {.mode = mode, .states = 1u << code.memory};
    UNROLLED_FOR (unsigned branch = 0; branch < 2 * v.states; branch++)
        v.outputs |=
            (uint64_t)(rsc_branch_input(code, branch) << 1 | rsc_branch_parity(code, branch))
            << 2 * branch;
    return v;
}

INLINE void advance(variant v, bool forward, vf input, vf parity, vf* metrics)
{
    const vf gamma[4] = {{0}, parity, input, input + parity};
    vf next[RSC_MAX_STATES];
    next[0] = next[1] = gamma[0]; /* for compilers that doubt that there are two states */
    UNROLLED_FOR (unsigned state = 0; state < v.states; state++) {
        vf paths[2];
        UNROLLED_FOR (unsigned bit = 0; bit < 2; bit++) {
            const unsigned branch = forward ? state << 1 | bit : bit * v.states + state;
            const vf from = metrics[forward ? branch % v.states : branch >> 1];
            const unsigned output = output_of(v, branch);
            paths[bit] = __builtin_constant_p(output) && output == 0 ? from : from + gamma[output];
        }
        next[state] = combine(v, paths[0], paths[1]);
    }
    vf best[RSC_MAX_STATES / 2];
    best[0] = vf_max(next[0], next[1]);
    UNROLLED_FOR (size_t pair = 1; pair < v.states / 2; pair++)
        best[pair] = vf_max(next[2 * pair], next[2 * pair + 1]);
    UNROLLED_FOR (size_t pair = 1; pair < v.states / 2; pair++)
        best[0] = vf_max(best[0], best[pair]);
    UNROLLED_FOR (unsigned state = 0; state < v.states; state++)
        metrics[state] = next[state] - best[0];
}

INLINE void emit(variant v, const bcjr_job* job, size_t step, size_t offset, vf input, vf parity,
                 const vf* alpha, const vf* beta)
{
    vf paths[4] = {{0}};
    unsigned seen = 0;
    UNROLLED_FOR (unsigned state = 0; state < v.states; state++)
        UNROLLED_FOR (unsigned bit = 0; bit < 2; bit++) {
            const unsigned branch = bit * v.states + state;
            const unsigned output = output_of(v, branch);
            const vf path = alpha[state] + beta[branch >> 1];
            paths[output] = seen >> output & 1 ? combine(v, paths[output], path) : path;
            seen |= 1u << output;
        }
    const vf zero = combine(v, paths[0], paths[1] + parity);
    const vf one = combine(v, paths[2], paths[3] + parity);
    *row_at(job->extrinsic, job->order ? job->order[step] : step, offset) = finish(v, one - zero);
    if (job->parity_extrinsic) {
        const vf even = combine(v, paths[0], paths[2] + input);
        const vf odd = combine(v, paths[1], paths[3] + input);
        *row_at(job->parity_extrinsic, step, offset) = finish(v, odd - even);
    }
}

INLINE void keep_and_advance(variant v, const bcjr_job* job, size_t i, size_t offset, bool forward,
                             vf* metrics)
{
    const vf input = input_at(job, job->first + i, offset);
    if (job->extrinsic) {
        vf* kept = (vf*)job->scratch + i * (v.states + 1);
        UNROLLED_FOR (unsigned state = 0; state < v.states; state++)
            kept[state] = metrics[state];
        kept[v.states] = input;
    }
    advance(v, forward, input, *row_at(job->parity, job->first + i, offset), metrics);
}

INLINE void emit_and_advance(variant v, const bcjr_job* job, size_t i, size_t offset, bool forward,
                             vf* metrics)
{
    const vf* kept = (const vf*)job->scratch + i * (v.states + 1);
    const vf input = kept[v.states];
    const vf parity = *row_at(job->parity, job->first + i, offset);
    emit(v, job, job->first + i, offset, input, parity, forward ? metrics : kept,
         forward ? kept : metrics);
    advance(v, forward, input, parity, metrics);
}

INLINE void run(bcjr_arithmetic mode, rsc_code code, const bcjr_job* shared)
{
    /* A copy, since stores to rows could alias the caller's. */
    const bcjr_job copy = *shared;
    const bcjr_job* job = &copy;
    const variant v = variant_of(mode, code);
    const size_t steps = job->steps;
    /* With an odd count, the middle step is kept by the forward recursion alone. */
    const size_t kept_forward = !job->alpha ? 0 : job->extrinsic ? (steps + 1) / 2 : steps;
    const size_t kept_backward = !job->beta ? 0 : job->extrinsic ? steps / 2 : steps;
    for (size_t offset = 0; offset < job->width; offset += VECTOR_BYTES) {
        if (job->wanted && !vb_any((vb)*row_at(job->wanted, 0, offset)))
            continue;
        vf alpha[RSC_MAX_STATES];
        vf beta[RSC_MAX_STATES];
        UNROLLED_FOR (unsigned state = 0; state < v.states; state++) {
            alpha[state] = job->alpha ? *row_at(job->alpha, state, offset) : (vf){0};
            beta[state] = job->beta ? *row_at(job->beta, state, offset) : (vf){0};
        }
        for (size_t i = 0; i < kept_forward || i < kept_backward; i++) {
            if (i < kept_forward)
                keep_and_advance(v, job, i, offset, true, alpha);
            if (i < kept_backward)
                keep_and_advance(v, job, steps - 1 - i, offset, false, beta);
        }
        for (size_t i = 0; job->extrinsic && i < kept_forward; i++) {
            if (i < kept_backward)
                emit_and_advance(v, job, kept_forward + i, offset, true, alpha);
            emit_and_advance(v, job, kept_forward - 1 - i, offset, false, beta);
        }
        UNROLLED_FOR (unsigned state = 0; state < v.states; state++) {
            if (job->alpha)
                *row_at(job->alpha, state, offset) = alpha[state];
            if (job->beta)
                *row_at(job->beta, state, offset) = beta[state];
        }
    }
}

INLINE void run_code(rsc_code code, const bcjr_job* job)
{
    if (job->arithmetic == BCJR_MAX_LOG)
        run(BCJR_MAX_LOG, code, job);
    else
        run(BCJR_LOG_MAP, code, job);
}

typedef bcjr_kernel bcjr_any_code_kernel;
KERNEL_DECLARE(bcjr_any_code)

#endif
