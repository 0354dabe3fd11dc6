/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_DSM_GROUP_RECURSIONS_H
#define COOPDSM_KERNELS_DETECT_DSM_GROUP_RECURSIONS_H

/*
 * BCJR over the group of DSM's transmit blocks, with probabilities:
 *     alpha_k(S)    = p(Y_k | S) sum_X P(X) alpha_(k-1)(S X^-1)
 *     beta_(k-1)(S) = sum_X P(X) p(Y_k | S X) beta_k(S X)
 *     P(X | all)    ~ P(X) sum_S alpha_(k-1)(S) p(Y_k | S X) beta_k(S X)
 * A state is an order of the antennas and a phase for each. Phases are indexed by antenna, not by
 * slot, and P(X) is a product. So a sum over X first changes the order alone, and then one phase at
 * a time.
 */

/*
 * BCJR over the group of DSM's transmit blocks. A state is an order of the antennas and a phase for
 * each. Phases are indexed by antenna, not by slot, so a step first changes the order alone and
 * then one phase at a time.
 */
#include "kernels/detect/simd_dsm_sequence.h"

enum { MAX_NT = 4, MAX_RANKS = 16 };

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

INLINE size_t phase_in(dsm_shape shape, size_t set, int antenna)
{
    return set / digit_size(shape, antenna) & (size_t)(shape.phases - 1);
}

/* `set` with one antenna's phase moved on. */
INLINE size_t shifted(dsm_shape shape, size_t set, int antenna, int step)
{
    const size_t size = digit_size(shape, antenna);
    const size_t mask = (size_t)(shape.phases - 1) * size;
    return (set & ~mask) | ((set + (size_t)step * size) & mask);
}

INLINE void weigh(dsm_shape shape, const dsm_phase_grid* grid, const vf* priors, block_weights* out)
{
    const int symbol_bits = __builtin_ctz((unsigned)shape.phases);
    label_probabilities(priors, index_bits_of(shape), out->ranks);
    priors += index_bits_of(shape);
    for (int t = 0; t < shape.nt; t++, priors += symbol_bits) {
        vf labels[DSM_MAX_POINTS];
        label_probabilities(priors, symbol_bits, labels);
        for (int label = 0; label < shape.phases; label++)
            out->steps[t][grid->step_of[label]] = labels[label];
    }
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

/* out = in times the likelihood of each state of one order. */
INLINE void observe(dsm_shape shape, const uint8_t* slots, const vf* likelihoods,
                    const vf* restrict in, vf* restrict out)
{
    UNROLLED_FOR (size_t set = 0; set < phase_sets(shape); set++) {
        vf product = vf_all(1);
        UNROLLED_FOR (int n = 0; n < shape.nt; n++)
            product *= likelihoods[(size_t)(slots[n] * shape.nt + n) * (size_t)shape.phases +
                                   phase_in(shape, set, n)];
        out[set] = product * in[set];
    }
}

/* The states of one order, from those of the block before, ahead of the change of phases. */
INLINE void reorder(dsm_shape shape, const uint8_t* earlier, const vf* weights,
                    const vf* restrict alpha, vf* restrict out)
{
    enum { STRIP = 4 };
    for (size_t first = 0; first < phase_sets(shape); first += STRIP) {
        vf sums[STRIP] = {{0}};
        UNROLLED_FOR (int rank = 0; rank < 1 << index_bits_of(shape); rank++)
            UNROLLED_FOR (size_t i = 0; i < STRIP; i++)
                sums[i] += weights[rank] * alpha[earlier[rank] * phase_sets(shape) + first + i];
        memcpy(out + first, sums, sizeof sums);
    }
}

INLINE void predict(dsm_shape shape, const dsm_sequence_job* job, const block_weights* weights,
                    const vf* alpha, vf* predicted, vf* work)
{
    const size_t sets = phase_sets(shape);
    for (size_t order = 0; order < job->states / sets; order++, predicted += sets) {
        const uint8_t* slots = job->orders + order * (size_t)shape.nt;
        reorder(shape, job->earlier + (order << index_bits_of(shape)), weights->ranks, alpha, work);
        UNROLLED_FOR (int n = 0; n < shape.nt; n++)
            convolve(shape, n, weights->steps[slots[n]], false, work + n % 2 * sets,
                     n + 1 == shape.nt ? predicted : work + (n + 1) % 2 * sets);
    }
}

/* Sums of the paths through one step, each without the weight that it is indexed by. */
typedef struct {
    block_weights labels;
    vf columns[2 * 2 * DSM_MAX_POINTS]; /* the posteriors, laid out as the likelihoods */
} step_sums;

/* `stages` holds the order's backward states with the antennas from n on convolved, for each n. */
INLINE void sum_order(dsm_shape shape, const uint8_t* slots, const block_weights* weights,
                      const vf* stages, vf* work, step_sums* sums)
{
    const size_t sets = phase_sets(shape);
    UNROLLED_FOR (int n = 0; n < shape.nt; n++) {
        const vf* before = work + n % 2 * sets;
        const vf* after = stages + (n + 1) * sets;
        for (int step = 0; step < shape.phases; step++) {
            vf sum[2] = {{0}};
            UNROLLED_FOR (size_t set = 0; set < sets; set++)
                sum[set % 2] += before[set] * after[shifted(shape, set, n, step)];
            sums->labels.steps[slots[n]][step] += sum[0] + sum[1];
        }
        convolve(shape, n, weights->steps[slots[n]], false, before, work + (n + 1) % 2 * sets);
    }
    const vf* predicted = work + shape.nt % 2 * sets;
    vf phases[MAX_NT][DSM_MAX_POINTS];
    for (int n = 0; n < shape.nt; n++)
        for (int phase = 0; phase < shape.phases; phase++)
            phases[n][phase] = vf_all(0);
    UNROLLED_FOR (size_t set = 0; set < sets; set++)
        UNROLLED_FOR (int n = 0; n < shape.nt; n++)
            phases[n][phase_in(shape, set, n)] += predicted[set] * stages[shape.nt * sets + set];
    for (int n = 0; n < shape.nt; n++)
        for (int phase = 0; phase < shape.phases; phase++)
            sums->columns[(slots[n] * shape.nt + n) * shape.phases + phase] += phases[n][phase];
}

/* Hands one order's backward states to the orders that can come before it. */
INLINE void spread(dsm_shape shape, const uint8_t* earlier, const vf* weights,
                   const vf* restrict from, const vf* restrict alpha, vf* restrict beta,
                   vf* restrict rank_sums)
{
    const size_t sets = phase_sets(shape);
    for (int rank = 0; rank < 1 << index_bits_of(shape); rank++) {
        vf sum[2] = {{0}};
        const size_t first = earlier[rank] * sets;
        UNROLLED_FOR (size_t set = 0; set < sets; set++) {
            sum[set % 2] += alpha[first + set] * from[set];
            beta[first + set] += weights[rank] * from[set];
        }
        rank_sums[rank] += sum[0] + sum[1];
    }
}

INLINE void step_back(dsm_shape shape, const dsm_sequence_job* job, const block_weights* weights,
                      const vf* likelihoods, const vf* alpha, const vf* beta, vf* earlier_beta,
                      vf* work, step_sums* sums)
{
    const size_t sets = phase_sets(shape);
    vf* stages = work + 2 * sets;
    memset(earlier_beta, 0, job->states * sizeof(vf));
    for (size_t order = 0; order < job->states / sets; order++) {
        const uint8_t* slots = job->orders + order * (size_t)shape.nt;
        const uint8_t* earlier = job->earlier + (order << index_bits_of(shape));
        observe(shape, slots, likelihoods, beta + order * sets, stages + shape.nt * sets);
        UNROLLED_FOR (int n = shape.nt - 1; n >= 0; n--)
            convolve(shape, n, weights->steps[slots[n]], true, stages + (n + 1) * sets,
                     stages + n * sets);
        spread(shape, earlier, weights->ranks, stages, alpha, earlier_beta, sums->labels.ranks);
        reorder(shape, earlier, weights->ranks, alpha, work);
        sum_order(shape, slots, weights, stages, work, sums);
    }
    normalise(earlier_beta, job->states, STATE_FLOOR);
}

/* `place` is NULL, or says where each label's sum is. */
INLINE void bit_posteriors(const vf* sums, const uint8_t* place, const vf* priors, int bits,
                           vf* posteriors)
{
    vf labels[MAX_RANKS];
    label_priors(priors, bits, labels);
    for (int label = 0; label < 1 << bits; label++)
        labels[label] += vf_log(sums[place ? place[label] : label] + TINY);
    marginalise(labels, bits, SUM_LOG_MAP, posteriors);
}

INLINE void emit(dsm_shape shape, const dsm_sequence_job* job, size_t window, size_t step,
                 const vf* priors, const step_sums* sums)
{
    const int symbol_bits = __builtin_ctz((unsigned)shape.phases);
    vf posteriors[DSM_MAX_BLOCK_BITS];
    bit_posteriors(sums->labels.ranks, NULL, priors, index_bits_of(shape), posteriors);
    for (int t = 0, bit = index_bits_of(shape); t < shape.nt; t++, bit += symbol_bits)
        bit_posteriors(sums->labels.steps[t], job->grid->step_of, priors + bit, symbol_bits,
                       posteriors + bit);
    store_extrinsics(&job->span, lanes_before(job, window, step), posteriors, priors);
    store_means(shape, job, window, step, sums->columns);
}

INLINE void run_windows(dsm_shape shape, const dsm_sequence_job* job, size_t window)
{
    const size_t states = job->states;
    const size_t values = (size_t)shape.nt * column_values(shape);
    const size_t record = states + values + (size_t)job->span.block_bits;
    vf* carried[2] = {(vf*)job->scratch, (vf*)job->scratch + states};
    vf* work = carried[1] + states;
    vf* records = work + 3 * states; /* of each step: alpha, likelihoods, priors */
    block_weights weights;

    load_edge(job, false, window, carried[0]);
    for (size_t step = 0; step <= job->steps; step++) {
        vf* alpha = records + step * record;
        if (step > 0) {
            load_priors(&job->span, lanes_before(job, window, step), alpha + states + values);
            weigh(shape, job->grid, alpha + states + values, &weights);
            predict(shape, job, &weights, alpha - record, carried[0], work);
            normalise(carried[0], states, STATE_FLOOR);
        }
        load_likelihoods(shape, job, window, step, alpha + states);
        for (size_t at = 0, order = 0; at < states; at += phase_sets(shape), order++)
            observe(shape, job->orders + order * (size_t)shape.nt, alpha + states, carried[0] + at,
                    alpha + at);
        normalise(alpha, states, 0);
    }
    store_edge(job, false, window + 1, carried[0]);

    load_edge(job, true, window + 1, carried[job->steps % 2]);
    for (size_t step = job->steps; step > 0; step--) {
        const vf* alpha = records + step * record;
        step_sums sums = {0};
        weigh(shape, job->grid, alpha + states + values, &weights);
        step_back(shape, job, &weights, alpha + states, alpha - record, carried[step % 2],
                  carried[(step - 1) % 2], work, &sums);
        emit(shape, job, window, step, alpha + states + values, &sums);
    }
    store_edge(job, true, window, carried[0]);
}

INLINE void run_shape(dsm_shape shape, const dsm_sequence_job* shared)
{
    const dsm_sequence_job job = *shared;
    const unsigned mode = flush_subnormals();
    for (size_t window = 0; window < job.windows; window += LANES)
        run_windows(shape, &job, window);
    restore_subnormals(mode);
}

typedef dsm_group_kernel dsm_any_group_kernel;
KERNEL_DECLARE(dsm_any_group)

#endif
