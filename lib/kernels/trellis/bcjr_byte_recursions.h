/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_TRELLIS_BCJR_BYTE_RECURSIONS_H
#define COOPDSM_KERNELS_TRELLIS_BCJR_BYTE_RECURSIONS_H

/*
 * Max-log BCJR in unsigned bytes, on costs in place of metrics. A bit costs |L| on a branch that
 * contradicts its LLR L, and nothing on one that agrees, so
 *     alpha_k(s) = min over s' of alpha_(k-1)(s') + cost of u + cost of c,
 * and likewise beta. Sums saturate at 255, which stands for a path that is ruled out.
 *
 * The cheapest state's cost grows only where input and parity contradict each other, and then by
 * the smaller of the two. That is a few units a step, so it is taken off only now and then.
 */
#include "kernels/simd/simd_bytes.h"
#include "kernels/trellis/bcjr.h"

typedef struct {
    unsigned states;
    uint64_t outputs; /* two bits a branch: input, parity */
    bool unrolls_steps;
} byte_trellis;

enum { STEPS_AHEAD = 4, STEPS_FETCHED_AHEAD = 12, STEPS_UNROLLED = 4 };

typedef enum { FORWARD, BACKWARD, FORWARD_KEEPING, BACKWARD_EMITTING } sweep_kind;

INLINE unsigned output_of(byte_trellis t, unsigned branch)
{
    return t.outputs >> 2 * branch & 3;
}

/* One vector's width of a job's rows. */
typedef struct {
    vb digits[2]; /* masks, from the two low bits of each lane's eighths */
    const char* inputs[3];
    const char* parity;
    char* extrinsic;
    vub* scratch;
    const uint32_t* order;
    const bcjr_job* job;
    size_t steps;
    int input_count;
    unsigned eighths; /* if all lanes have the same, which is quicker. Else 0 */
} job_slice;

INLINE vb* row_at(const void* rows, size_t row)
{
    return (vb*)((const char*)rows + row * ROW_BYTES);
}

INLINE vb input_at(const job_slice* s, size_t step)
{
    const size_t row = s->order[step];
    vb sum = *row_at(s->inputs[0], row);
    if (__builtin_expect(s->input_count == 1, 0))
        return sum;
    sum = vb_add(sum, *row_at(s->inputs[1], row));
    if (__builtin_expect(s->input_count == 2, 1))
        return sum;
    sum = vb_add(sum, *row_at(s->inputs[2], row));
    const ptrdiff_t offset = s->inputs[0] - (const char*)s->job->inputs[0];
#pragma GCC unroll 1
    for (int i = 3; i < s->input_count; i++)
        sum = vb_add(sum, *row_at((const char*)s->job->inputs[i] + offset, row));
    return sum;
}

INLINE void normalise(byte_trellis t, vub* costs)
{
    vub least[2] = {costs[0], costs[1]};
    UNROLLED_FOR (unsigned state = 2; state < t.states; state++)
        least[state % 2] = vub_min(least[state % 2], costs[state]);
    least[0] = vub_min(least[0], least[1]);
    UNROLLED_FOR (unsigned state = 0; state < t.states; state++)
        costs[state] -= least[0];
}

INLINE void step_forward(byte_trellis t, const vub* gamma, vub* alpha)
{
    vub next[RSC_MAX_STATES];
    UNROLLED_FOR (unsigned pair = 0; pair < t.states; pair += 2)
        UNROLLED_FOR (unsigned branch = pair; branch < 2 * t.states; branch += t.states)
            next[branch / 2] = vub_min(vub_add(alpha[pair], gamma[output_of(t, branch)]),
                                       vub_add(alpha[pair + 1], gamma[output_of(t, branch + 1)]));
    UNROLLED_FOR (unsigned state = 0; state < t.states; state++)
        alpha[state] = next[state];
}

/*
 * With `alpha`, it also finds the cheapest whole path for each value of the input bit. The feedback
 * has both end taps, so the branches that cross in a butterfly have the other input than the rest.
 */
INLINE void step_backward(byte_trellis t, const vub* gamma, vub* beta, const vub* alpha,
                          vub* cheapest)
{
    vub next[RSC_MAX_STATES];
    UNROLLED_FOR (unsigned pair = 0; pair < t.states; pair += 2) {
        vub paths[2][2];
        UNROLLED_FOR (unsigned from = 0; from < 2; from++) {
            UNROLLED_FOR (unsigned crosses = 0; crosses < 2; crosses++) {
                const unsigned branch = (from ^ crosses) * t.states + pair + from;
                paths[from][crosses] = vub_add(beta[branch / 2], gamma[output_of(t, branch)]);
            }
            next[pair + from] = vub_min(paths[from][0], paths[from][1]);
        }
        if (!alpha)
            continue;
        const vub straight =
            vub_min(vub_add(paths[0][0], alpha[pair]), vub_add(paths[1][0], alpha[pair + 1]));
        const vub crossed =
            vub_min(vub_add(paths[0][1], alpha[pair]), vub_add(paths[1][1], alpha[pair + 1]));
        const bool swaps = output_of(t, pair) >> 1;
        const vub zero = swaps ? crossed : straight;
        const vub one = swaps ? straight : crossed;
        cheapest[0] = pair ? vub_min(cheapest[0], zero) : zero;
        cheapest[1] = pair ? vub_min(cheapest[1], one) : one;
    }
    UNROLLED_FOR (unsigned state = 0; state < t.states; state++)
        beta[state] = next[state];
}

/*
 * Each mean with the value or with 0 gives one binary digit of the factor. 128 stands for 0. Means
 * round up, so the first starts a little lower. All ways give the same.
 */
INLINE vb scaled(const job_slice* s, vb value)
{
    const vub whole = (vub)value ^ 128;
    if (s->eighths == 6)
        return (vb)(vub_mean(whole, vub_mean(whole, vub_all(127))) ^ 128);
    if (s->eighths % 2) {
        const vub half = vub_mean(whole, vub_all(126));
        return (vb)(vub_mean(whole, vub_mean(half, s->eighths == 7 ? whole : vub_all(128))) ^ 128);
    }
    const vub low = vub_mean((vub)(value & s->digits[0]) ^ 128, vub_all(126));
    const vub high = vub_mean((vub)(value & s->digits[1]) ^ 128, low);
    return (vb)(vub_mean(whole, high) ^ 128);
}

/* A step's place in the scratch space. Its alpha follows these two. */
enum { KEPT_INPUT, KEPT_ZEROS_COST, KEPT_ALPHA };

INLINE vub* kept_at(byte_trellis t, const job_slice* s, size_t i)
{
    return s->scratch + i * (KEPT_ALPHA + t.states);
}

/* This runs some steps ahead, or the recursion would wait for it. */
INLINE void prepare(byte_trellis t, const job_slice* s, size_t i)
{
    const vb input = input_at(s, i);
    vub* kept = kept_at(t, s, i);
    kept[KEPT_INPUT] = (vub)input;
    kept[KEPT_ZEROS_COST] = vb_positive_part(input) + vb_positive_part(*row_at(s->parity, i));
}

INLINE void visit(byte_trellis t, const job_slice* s, sweep_kind kind, size_t done, vub* costs)
{
    const bool forward = kind == FORWARD || kind == FORWARD_KEEPING;
    const size_t i = forward ? done : s->steps - 1 - done;
    if (kind != BACKWARD_EMITTING && __builtin_expect(done + STEPS_AHEAD < s->steps, 1))
        prepare(t, s, forward ? i + STEPS_AHEAD : i - STEPS_AHEAD);
    if (kind == FORWARD_KEEPING && __builtin_expect(i + STEPS_FETCHED_AHEAD < s->steps, 1))
        UNROLLED_FOR (size_t n = 0; n < 2; n++)
            __builtin_prefetch(row_at(s->inputs[n], s->order[i + STEPS_FETCHED_AHEAD]));
    vub* kept = kept_at(t, s, i);
    const vub input = kept[KEPT_INPUT];
    const vub parity = (vub)*row_at(s->parity, i);
    const vub zeros = kept[KEPT_ZEROS_COST];
    const vub gamma[4] = {zeros, zeros - parity, zeros - input, zeros - input - parity};
    if (kind == FORWARD_KEEPING)
        UNROLLED_FOR (unsigned state = 0; state < t.states; state++)
            kept[KEPT_ALPHA + state] = costs[state];
    if (forward) {
        step_forward(t, gamma, costs);
    } else if (kind == BACKWARD) {
        step_backward(t, gamma, costs, NULL, NULL);
    } else {
        vub cheapest[2] = {{0}};
        step_backward(t, gamma, costs, kept + KEPT_ALPHA, cheapest);
        /* Without the input's own cost, and as signed numbers. */
        const vub bias = vb_positive_part((vb)input) ^ 128;
        const vb zero = (vb)(cheapest[0] - bias);
        const vb one = (vb)(cheapest[1] - (bias - input));
        *row_at(s->extrinsic, s->order[i]) = scaled(s, vb_subtract(zero, one));
    }
}

INLINE void store_costs(byte_trellis t, const vub* costs, char* rows)
{
    UNROLLED_FOR (unsigned state = 0; state < t.states; state++)
        *row_at(rows, state) = (vb)costs[state];
}

INLINE void settle(byte_trellis t, const bcjr_job* job, size_t offset, sweep_kind kind,
                   size_t steps_left, vub* costs)
{
    normalise(t, costs);
    if (kind == BACKWARD_EMITTING && steps_left == BYTE_RUN_UP_STEPS && job->checkpoint)
        store_costs(t, costs, (char*)job->checkpoint + offset);
}

INLINE void sweep(byte_trellis t, const bcjr_job* job, size_t offset, sweep_kind kind)
{
    const bool forward = kind == FORWARD || kind == FORWARD_KEEPING;
    const vb eighths =
        kind == BACKWARD_EMITTING ? *row_at((const char*)job->eighths + offset, 0) : vb_all(0);
    const job_slice s = {
        .inputs = {(const char*)job->inputs[0] + offset,
                   (const char*)job->inputs[job->input_count > 1] + offset,
                   (const char*)job->inputs[job->input_count > 2 ? 2 : 0] + offset},
        .parity = (const char*)job->parity + job->first * ROW_BYTES + offset,
        .extrinsic = kind == BACKWARD_EMITTING ? (char*)job->extrinsic + offset : NULL,
        .scratch = job->scratch,
        .order = job->order + job->first,
        .job = job,
        .steps = job->steps,
        .input_count = job->input_count,
        .digits = {(eighths & 1) != 0, (eighths & 2) != 0},
        .eighths = vb_any(eighths != eighths[0]) ? 0 : (uint8_t)eighths[0]};
    char* boundary = (char*)(forward ? job->alpha : job->beta) + offset;
    vub costs[RSC_MAX_STATES];
    UNROLLED_FOR (unsigned state = 0; state < t.states; state++)
        costs[state] = (vub)*row_at(boundary, state);
    const size_t steps = job->steps;
    for (size_t i = 0; kind != BACKWARD_EMITTING && i < STEPS_AHEAD && i < steps; i++)
        prepare(t, &s, forward ? i : steps - 1 - i);
    size_t done = 0;
    while (t.unrolls_steps && done + STEPS_UNROLLED <= steps) {
        UNROLLED_FOR (size_t k = 0; k < STEPS_UNROLLED; k++)
            visit(t, &s, kind, done + k, costs);
        done += STEPS_UNROLLED;
        if (done % NORMALISING_STEPS == 0)
            settle(t, job, offset, kind, steps - done, costs);
    }
#pragma GCC unroll 1
    while (done < steps) {
        visit(t, &s, kind, done, costs);
        if (++done % NORMALISING_STEPS == 0)
            settle(t, job, offset, kind, steps - done, costs);
    }
    if (steps % NORMALISING_STEPS)
        normalise(t, costs);
    store_costs(t, costs, boundary);
}

/* The code's memory must be a constant. Its polynomials may be, which `known` says. */
INLINE void run_bytes(rsc_code code, bool known, const bcjr_job* job)
{
    byte_trellis t = {.states = 1u << code.memory, .unrolls_steps = known};
    /* Outputs are linear in the branch, so each further bit of it doubles the table. */
    UNROLLED_FOR (int place = 0; place <= code.memory; place++) {
        const unsigned bit = 1u << place;
        const uint64_t output = rsc_branch_input(code, bit) << 1 | rsc_branch_parity(code, bit);
        t.outputs |= (t.outputs ^ output * (UINT64_MAX / 3 >> (64 - 2 * bit))) << 2 * bit;
    }
    for (size_t offset = 0; offset < job->width; offset += VECTOR_BYTES) {
        if (job->wanted && !vb_any(*row_at((const char*)job->wanted + offset, 0)))
            continue;
        if (job->extrinsic) {
            sweep(t, job, offset, FORWARD_KEEPING);
            sweep(t, job, offset, BACKWARD_EMITTING);
            continue;
        }
        if (job->alpha)
            sweep(t, job, offset, FORWARD);
        if (job->beta)
            sweep(t, job, offset, BACKWARD);
    }
}

#endif
