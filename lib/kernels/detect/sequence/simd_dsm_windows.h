/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SEQUENCE_SIMD_DSM_WINDOWS_H
#define COOPDSM_KERNELS_DETECT_SEQUENCE_SIMD_DSM_WINDOWS_H

/*
 * What the forward-backward passes of dsm_sequence.h share. They work with probabilities, not their
 * logarithms, and have a window of the frame in each lane.
 */

#include "kernels/detect/sequence/simd_dsm_tables.h"
#include "kernels/detect/simd_labels.h"
#include "kernels/detect/simd_weights.h"

/* These floors keep every sum above 0, whatever the priors and the samples say. */
#define PRIOR_RANGE 20.0f
#define STATE_FLOOR 1e-12f
#define LABEL_FLOOR 1e-17f

/* What the forward pass keeps of a step for the backward one. */
typedef struct {
    vf* table; /* matches, and in the end means */
    vf* likelihoods;
    vf* states;
    vf* priors; /* [bit][0, 1] */
    vf* spare;
} step_record;

typedef struct {
    dsm_sequence_job job;
    size_t window; /* of the first lane */
    size_t record_rows;
    vf* work; /* the scratch after the records */
} window_pass;

INLINE window_pass pass_of(const dsm_sequence_job* job)
{
    const size_t rows = dsm_record_rows(job);
    return (window_pass){*job, 0, rows, (vf*)job->scratch + (job->steps + 1) * rows};
}

INLINE bool reaches_frame(const window_pass* p)
{
    return p->window * p->job.steps < p->job.blocks;
}

INLINE step_record record_at(dsm_shape shape, const window_pass* p, size_t step)
{
    step_record r = {.table = (vf*)p->job.scratch + step * p->record_rows};
    r.likelihoods = r.table + dsm_table_rows(shape.nt);
    r.states = r.likelihoods + (size_t)shape.nt * column_values(shape);
    r.priors = r.states + p->job.states;
    r.spare = r.priors + 2 * (size_t)p->job.span.block_bits;
    return r;
}

INLINE int symbol_bits_of(dsm_shape shape)
{
    return shape.rings > 1 ? 4 : __builtin_ctz((unsigned)shape.phases);
}

/* The data blocks that lead up to `step` of each window. */
INLINE block_lanes lanes_before(const window_pass* p, size_t step)
{
    return (block_lanes){p->window * p->job.steps + step - 1, p->job.steps};
}

/* Fills in the likelihoods and priors of every step's record. */
INLINE void load_windows(dsm_shape shape, const window_pass* p)
{
    const dsm_sequence_job* job = &p->job;
    for (size_t row = 0; row < dsm_table_rows(shape.nt); row++)
        if (row_is_used(shape, row))
            load_fields(job->matches + row * job->pitch + p->window * job->steps, job->steps,
                        job->steps + 1, record_at(shape, p, 0).table + row, p->record_rows);
    for (size_t step = 0; step <= job->steps; step++) {
        const step_record r = record_at(shape, p, step);
        block_likelihoods(shape, job->grid, r.table, r.likelihoods);
        if (step == 0)
            continue;
        vf priors[DSM_MAX_BLOCK_BITS];
        load_priors(&job->span, lanes_before(p, step), priors);
        for (int bit = 0; bit < job->span.block_bits; bit++) {
            const vf lesser = vf_exp_quick(vf_max(-vf_abs(priors[bit]), vf_all(-PRIOR_RANGE)));
            r.priors[2 * bit] = vf_select(priors[bit] > 0.0f, lesser, vf_all(1));
            r.priors[2 * bit + 1] = vf_select(priors[bit] > 0.0f, vf_all(1), lesser);
        }
    }
}

/* A window's first block belongs to the window before. */
INLINE void store_means(dsm_shape shape, const window_pass* p)
{
    const dsm_sequence_job* job = &p->job;
    for (size_t row = 0; row < dsm_table_rows(shape.nt); row++)
        if (row_is_used(shape, row))
            store_fields(job->means + row * job->pitch + p->window * job->steps + 1, job->steps,
                         job->steps, record_at(shape, p, 1).table + row, p->record_rows);
}

/* `count` is even. */
INLINE vf sum_of(const vf* values, size_t count)
{
    vf sums[2] = {values[0], values[1]};
    for (size_t i = 2; i < count; i += 2) {
        sums[0] += values[i];
        sums[1] += values[i + 1];
    }
    return sums[0] + sums[1];
}

/* Scales to a sum of 1, and adds `least`. */
INLINE void normalise(vf* values, size_t count, float least)
{
    const vf scale = 1.0f / (sum_of(values, count) + TINY);
    for (size_t i = 0; i < count; i++)
        values[i] = values[i] * scale + least;
}

/* From a bit's sums for 0 and 1, which include its priors. */
INLINE vf extrinsic_of(const vf* sums, const vf* priors)
{
    return vf_log(((sums[1] + TINY) / priors[1]) / ((sums[0] + TINY) / priors[0]));
}

/* From the sum of the paths with each label, without that label's prior. Uses the sums up. */
INLINE void label_extrinsics(vf* sums, const vf* priors, int bits, vf* llrs)
{
    if (bits == 1) {
        const vf least = (sums[0] + sums[1]) * LABEL_FLOOR + TINY;
        llrs[0] = vf_log((sums[1] + least) / (sums[0] + least));
        return;
    }
    vf weights[DSM_MAX_POINTS];
    vf halves[2 * 4];
    normalise(sums, (size_t)1 << bits, LABEL_FLOOR);
    label_weights(WEIGHTS_LINEAR, priors, bits, weights);
    for (size_t label = 0; label < (size_t)1 << bits; label++)
        sums[label] *= weights[label];
    bit_sums(WEIGHTS_LINEAR, sums, bits, halves);
    for (int bit = 0; bit < bits; bit++)
        llrs[bit] = extrinsic_of(halves + 2 * bit, priors + 2 * bit);
}

/* The passes keep PSK's symbols in the order of their phases, and QAM's by label. */
INLINE int symbol_place(dsm_shape shape, const dsm_phase_grid* grid, int label)
{
    return shape.rings > 1 || shape.phases == 2 ? label : grid->step_of[label];
}

/* `priors` are those of one slot's bits. */
INLINE void symbol_weights(dsm_shape shape, const dsm_phase_grid* grid, const vf* priors,
                           vf* symbols)
{
    vf labels[DSM_MAX_POINTS];
    label_weights(WEIGHTS_LINEAR, priors, symbol_bits_of(shape), labels);
    for (int label = 0; label < 1 << symbol_bits_of(shape); label++)
        symbols[symbol_place(shape, grid, label)] = labels[label];
}

INLINE void symbol_extrinsics(dsm_shape shape, const dsm_phase_grid* grid, const vf* sums,
                              const vf* priors, vf* llrs)
{
    vf labels[DSM_MAX_POINTS];
    for (int label = 0; label < 1 << symbol_bits_of(shape); label++)
        labels[label] = sums[symbol_place(shape, grid, label)];
    label_extrinsics(labels, priors, symbol_bits_of(shape), llrs);
}

/* Edge number w is where window w starts. */
INLINE size_t edge_place(const window_pass* p, bool backward, size_t state, bool end)
{
    return (backward * p->job.states + state) * (p->job.windows + 1) + p->window + end;
}

/* What a recursion starts from. */
INLINE void load_edge(const window_pass* p, bool backward, vf* states)
{
    for (size_t state = 0; state < p->job.states; state++)
        states[state] = vf_load(p->job.edges + edge_place(p, backward, state, backward));
}

/* What it has come to, from the state `first` on. */
INLINE void store_edge(const window_pass* p, bool backward, size_t first, size_t count,
                       const vf* states)
{
    for (size_t i = 0; i < count; i++)
        vf_store(p->job.next_edges + edge_place(p, backward, first + i, !backward), states[i]);
}

#endif
