/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SEQUENCE_DSM_GROUP_RECURSIONS_H
#define COOPDSM_KERNELS_DETECT_SEQUENCE_DSM_GROUP_RECURSIONS_H

/*
 * BCJR over the group of DSM's transmit blocks, with probabilities:
 *     alpha_k(S)    = p(Y_k | S) sum_X P(X) alpha_(k-1)(S X^-1)
 *     beta_(k-1)(S) = sum_X P(X) p(Y_k | S X) beta_k(S X)
 *     P(X | all)    ~ P(X) sum_S alpha_(k-1)(S) p(Y_k | S X) beta_k(S X)
 * A state is an order of the antennas and a phase for each. Phases are indexed by antenna, not by
 * slot, and P(X) is a product. So a sum over X first changes the order alone, and then one phase at
 * a time. The states between those two are all that the forward pass keeps: the backward pass needs
 * every stage after them anyway, and the last stage gives it alpha.
 */

#include "kernels/detect/sequence/simd_dsm_windows.h"

enum { MAX_NT = 4, MAX_RANKS = 16, STRIP = 4 };

typedef struct {
    vf ranks[MAX_RANKS];
    vf steps[MAX_NT][DSM_MAX_POINTS]; /* [slot][change of phase] */
} block_weights;

INLINE size_t digit_size(dsm_shape shape, int antenna)
{
    return (size_t)1 << __builtin_ctz((unsigned)shape.phases) * antenna;
}

INLINE size_t phase_sets(dsm_shape shape)
{
    return digit_size(shape, shape.nt);
}

INLINE int index_bits_of(dsm_shape shape)
{
    return 1 << (shape.nt - 2);
}

/* `set` with one antenna's phase moved on. */
INLINE size_t shifted(dsm_shape shape, size_t set, int antenna, int step)
{
    const size_t size = digit_size(shape, antenna);
    const size_t mask = (size_t)(shape.phases - 1) * size;
    return (set & ~mask) | ((set + (size_t)step * size) & mask);
}

INLINE void weigh(dsm_shape shape, const window_pass* p, size_t step, block_weights* out)
{
    const vf* priors = record_at(shape, p, step).priors;
    label_weights(WEIGHTS_LINEAR, priors, index_bits_of(shape), out->ranks);
    priors += 2 * index_bits_of(shape);
    for (int t = 0; t < shape.nt; t++, priors += 2 * symbol_bits_of(shape))
        symbol_weights(shape, p->job.grid, priors, out->steps[t]);
}

/* States are never scaled themselves. The weights that next multiply them are. */
INLINE void scale_ranks(dsm_shape shape, vf total, block_weights* weights)
{
    const vf scale = 1.0f / (total + TINY);
    for (int rank = 0; rank < 1 << index_bits_of(shape); rank++)
        weights->ranks[rank] *= scale;
}

INLINE void convolve(dsm_shape shape, int antenna, const vf* weights, bool backward,
                     const vf* restrict in, vf* restrict out)
{
    UNROLLED_FOR (size_t set = 0; set < phase_sets(shape); set++) {
        vf sum = weights[0] * in[set];
        for (int step = 1; step < shape.phases; step++)
            sum += weights[step] *
                   in[shifted(shape, set, antenna, backward ? step : shape.phases - step)];
        out[set] = sum;
    }
}

/* The likelihood of each state of one order. */
INLINE void order_likelihoods(dsm_shape shape, const uint8_t* slots, const vf* restrict columns,
                              vf* restrict out)
{
    out[0] = vf_all(1);
    UNROLLED_FOR (int n = 0; n < shape.nt; n++) {
        const vf* column = columns + (slots[n] * shape.nt + n) * shape.phases;
        for (size_t phase = (size_t)shape.phases; phase-- > 0;)
            UNROLLED_FOR (size_t set = 0; set < digit_size(shape, n); set++)
                out[phase * digit_size(shape, n) + set] = out[set] * column[phase];
    }
}

/* out = a b. Returns its sum. */
INLINE vf multiply(dsm_shape shape, const vf* a, const vf* b, vf* restrict out)
{
    vf sums[2] = {vf_all(-0.0f), vf_all(-0.0f)};
    UNROLLED_FOR (size_t set = 0; set < phase_sets(shape); set++)
        sums[set % 2] += out[set] = a[set] * b[set];
    return sums[0] + sums[1];
}

/* The states of one order, from those of the block before, ahead of the change of phases. */
INLINE void reorder(dsm_shape shape, const uint8_t* earlier, const vf* weights,
                    const vf* restrict alpha, vf* restrict out)
{
    const size_t strip = shape.nt > 2 ? 2 * STRIP : STRIP;
    for (size_t first = 0; first < phase_sets(shape); first += strip) {
        vf sums[2 * STRIP];
        UNROLLED_FOR (size_t i = 0; i < strip; i++)
            sums[i] = vf_all(STATE_FLOOR);
        for (int rank = 0; rank < 1 << index_bits_of(shape); rank++) {
            const vf* from = alpha + earlier[rank] * phase_sets(shape) + first;
            UNROLLED_FOR (size_t i = 0; i < strip; i++)
                sums[i] += weights[rank] * from[i];
        }
        UNROLLED_FOR (size_t i = 0; i < strip; i++)
            out[first + i] = sums[i];
    }
}

/* Stage n + 1 is stage n with the phase of antenna n moved on. Returns the last. */
INLINE vf* change_phases(dsm_shape shape, const uint8_t* slots, const block_weights* weights,
                         const vf* reordered, vf* stages)
{
    const size_t sets = phase_sets(shape);
    UNROLLED_FOR (int n = 0; n < shape.nt; n++)
        convolve(shape, n, weights->steps[slots[n]], false, n ? stages + (n - 1) * sets : reordered,
                 stages + n * sets);
    return stages + (shape.nt - 1) * sets;
}

/* The scratch: two arrays of all states, and the rest for one order. */
typedef struct {
    vf* states[2];
    vf* likelihoods;
    vf* ahead[2];
    vf* stages;
} workspace;

INLINE workspace workspace_of(dsm_shape shape, const window_pass* p)
{
    vf* rest = p->work + 2 * p->job.states;
    const size_t sets = phase_sets(shape);
    return (workspace){
        {p->work, p->work + p->job.states}, rest, {rest + sets, rest + 2 * sets}, rest + 3 * sets};
}

/* Leaves the sum of each step's alpha in its record. */
INLINE void run_forward(dsm_shape shape, const window_pass* p)
{
    const dsm_sequence_job* job = &p->job;
    const size_t sets = phase_sets(shape);
    const workspace w = workspace_of(shape, p);
    load_edge(p, false, record_at(shape, p, 0).states);
    for (size_t step = 0; step <= job->steps; step++) {
        const step_record r = record_at(shape, p, step);
        block_weights weights;
        if (step > 0) {
            weigh(shape, p, step, &weights);
            scale_ranks(shape, record_at(shape, p, step - 1).spare[0], &weights);
        }
        vf total = vf_all(0);
        for (size_t at = 0, order = 0; at < job->states; at += sets, order++) {
            const uint8_t* slots = job->orders + order * (size_t)shape.nt;
            const vf* predicted = r.states + at;
            if (step > 0) {
                reorder(shape, job->earlier + (order << index_bits_of(shape)), weights.ranks,
                        w.states[(step - 1) % 2], r.states + at);
                predicted = change_phases(shape, slots, &weights, predicted, w.stages);
            }
            if (step == job->steps) {
                store_edge(p, false, at, sets, predicted);
                continue;
            }
            order_likelihoods(shape, slots, r.likelihoods, w.likelihoods);
            total += multiply(shape, predicted, w.likelihoods, w.states[step % 2] + at);
        }
        r.spare[0] = total;
    }
}

/* One order's beta, from the next block's backward states. Adds each rank's paths to its sum. */
INLINE void gather_beta(dsm_shape shape, const uint8_t* later, const vf* weights,
                        const vf* restrict next, const vf* restrict alpha, vf* restrict beta,
                        vf* restrict rank_sums)
{
    for (size_t first = 0; first < phase_sets(shape); first += STRIP) {
        vf sums[STRIP];
        UNROLLED_FOR (size_t i = 0; i < STRIP; i++)
            sums[i] = vf_all(STATE_FLOOR);
        for (int rank = 0; rank < 1 << index_bits_of(shape); rank++) {
            const vf* from = next + later[rank] * phase_sets(shape) + first;
            vf paths = rank_sums[rank];
            UNROLLED_FOR (size_t i = 0; i < STRIP; i++) {
                sums[i] += weights[rank] * from[i];
                paths += alpha[first + i] * from[i];
            }
            rank_sums[rank] = paths;
        }
        UNROLLED_FOR (size_t i = 0; i < STRIP; i++)
            beta[first + i] = sums[i];
    }
}

/* Sums of the paths through one step, each without the weight that it is indexed by. */
typedef struct {
    block_weights labels;
    vf columns[2 * 2 * DSM_MAX_POINTS]; /* the posteriors, laid out as the likelihoods */
} step_sums;

/* Adds up an order's posteriors for each antenna's phase, and uses them up. */
INLINE void credit_columns(dsm_shape shape, const uint8_t* slots, vf* posteriors, vf* columns)
{
    UNROLLED_FOR (int n = shape.nt - 1; n >= 0; n--) {
        const size_t size = digit_size(shape, n);
        for (int phase = 0; phase < shape.phases; phase++) {
            const vf* part = posteriors + (size_t)phase * size;
            columns[(slots[n] * shape.nt + n) * shape.phases + phase] +=
                n > 0 ? sum_of(part, size) : part[0];
            if (phase > 0)
                UNROLLED_FOR (size_t set = 0; set < size; set++)
                    posteriors[set] += part[set];
        }
    }
}

/* Takes L beta in w->ahead[0] back through the stages to `behind`, and credits the symbols. */
INLINE void undo_phases(dsm_shape shape, const uint8_t* slots, const block_weights* weights,
                        const vf* reordered, const workspace* w, vf* behind, step_sums* sums)
{
    const size_t sets = phase_sets(shape);
    UNROLLED_FOR (int done = 0; done < shape.nt; done++) {
        const int n = shape.nt - 1 - done;
        const vf* before = n ? w->stages + (n - 1) * sets : reordered;
        const vf* after = w->ahead[done % 2];
        for (int step = 0; step < shape.phases; step++) {
            vf sum[2] = {sums->labels.steps[slots[n]][step], vf_all(-0.0f)};
            UNROLLED_FOR (size_t set = 0; set < sets; set++)
                sum[set % 2] += before[set] * after[shifted(shape, set, n, step)];
            sums->labels.steps[slots[n]][step] = sum[0] + sum[1];
        }
        convolve(shape, n, weights->steps[slots[n]], true, after,
                 n ? w->ahead[(done + 1) % 2] : behind);
    }
}

INLINE void emit(dsm_shape shape, const window_pass* p, size_t step, step_sums* sums)
{
    const step_record r = record_at(shape, p, step);
    vf llrs[DSM_MAX_BLOCK_BITS];
    label_extrinsics(sums->labels.ranks, r.priors, index_bits_of(shape), llrs);
    for (int t = 0, bit = index_bits_of(shape); t < shape.nt; t++, bit += symbol_bits_of(shape))
        symbol_extrinsics(shape, p->job.grid, sums->labels.steps[t], r.priors + 2 * bit,
                          llrs + bit);
    store_llrs(&p->job.span, p->job.span.block_bits, lanes_before(p, step), llrs);
    block_means(shape, p->job.grid, sums->columns, r.table);
}

INLINE void clear_sums(dsm_shape shape, step_sums* sums)
{
    memset(sums->labels.ranks, 0, sizeof(vf) << index_bits_of(shape));
    for (int t = 0; t < shape.nt; t++)
        memset(sums->labels.steps[t], 0, sizeof(vf) * (size_t)shape.phases);
    memset(sums->columns, 0, sizeof(vf) * (size_t)shape.nt * column_values(shape));
}

/* The ranks of a step are summed with the alpha of the step before, so they lag by one. */
INLINE void run_backward(dsm_shape shape, const window_pass* p)
{
    const dsm_sequence_job* job = &p->job;
    const size_t sets = phase_sets(shape);
    const workspace w = workspace_of(shape, p);
    block_weights both_weights[2];
    step_sums both_sums[2];
    load_edge(p, true, w.states[job->steps % 2]);
    for (size_t step = job->steps + 1; step-- > 0;) {
        const step_record r = record_at(shape, p, step);
        block_weights* weights = &both_weights[step % 2];
        step_sums* sums = &both_sums[step % 2];
        const vf alpha_scale = 1.0f / (r.spare[0] + TINY);
        vf total = vf_all(0);
        if (step > 0)
            weigh(shape, p, step, weights);
        clear_sums(shape, sums);
        for (size_t at = 0, order = 0; at < job->states; at += sets, order++) {
            const uint8_t* slots = job->orders + order * (size_t)shape.nt;
            const vf* predicted =
                step > 0 ? change_phases(shape, slots, weights, r.states + at, w.stages)
                         : r.states + at;
            vf* beta = w.states[step % 2] + at;
            order_likelihoods(shape, slots, r.likelihoods, w.likelihoods);
            if (step < job->steps) {
                vf* alpha = w.ahead[1];
                UNROLLED_FOR (size_t set = 0; set < sets; set++)
                    alpha[set] = predicted[set] * w.likelihoods[set] * alpha_scale;
                gather_beta(shape, job->later + (order << index_bits_of(shape)),
                            both_weights[1 - step % 2].ranks, w.states[1 - step % 2], alpha, beta,
                            both_sums[1 - step % 2].labels.ranks);
            }
            if (step == 0)
                continue;
            total += multiply(shape, beta, w.likelihoods, w.ahead[0]);
            multiply(shape, predicted, w.ahead[0], w.ahead[1]);
            credit_columns(shape, slots, w.ahead[1], sums->columns);
            undo_phases(shape, slots, weights, r.states + at, &w, beta, sums);
        }
        if (step > 0)
            scale_ranks(shape, total, weights);
        if (step < job->steps)
            emit(shape, p, step + 1, &both_sums[1 - step % 2]);
    }
    store_edge(p, true, 0, job->states, w.states[0]);
}

INLINE void run_shape(dsm_shape shape, const dsm_sequence_job* job)
{
    const unsigned mode = flush_subnormals();
    for (window_pass p = pass_of(job); reaches_frame(&p); p.window += LANES) {
        load_windows(shape, &p);
        run_forward(shape, &p);
        run_backward(shape, &p);
        store_means(shape, &p);
    }
    restore_subnormals(mode);
}

typedef dsm_group_kernel dsm_any_group_kernel;
KERNEL_DECLARE(dsm_any_group)

#endif
