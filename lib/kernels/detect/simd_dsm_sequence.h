/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SIMD_DSM_SEQUENCE_H
#define COOPDSM_KERNELS_DETECT_SIMD_DSM_SEQUENCE_H

/* What the kernels of dsm_sequence.h share. They work with probabilities, not their logarithms. */

#include "kernels/detect/dsm_sequence.h"
#include "kernels/detect/simd_labels.h"

enum { DSM_MAX_TABLE_ROWS = DSM_MAX_NT * (2 * DSM_MAX_NT + 1) };

/* With these floors, the best product of a state and a block's likelihoods still fits a float. */
#define LIKELIHOOD_RANGE 16.0f
#define PRIOR_RANGE 20.0f
#define STATE_FLOOR 1e-12f

/* The sizes that loops depend on, so that a caller can make them constants. */
typedef struct {
    int nt;
    int phases;
    int rings;
} dsm_shape;

INLINE size_t column_values(dsm_shape shape)
{
    return (size_t)shape.nt * (size_t)(shape.rings * shape.phases);
}

/* From a block's table. The likeliest value of each column gets 1; returns what that took off. */
INLINE vf block_likelihoods(dsm_shape shape, const dsm_phase_grid* grid, const vf* table, vf* out)
{
    const vf* energies = table + (size_t)2 * shape.nt * shape.nt;
    vf total = {0};
    for (int t = 0; t < shape.nt; t++, out += column_values(shape)) {
        vf best = vf_all(LOG_ZERO);
        vf* metric = out;
        for (int n = 0; n < shape.nt; n++, table += 2)
            for (int ring = 0; ring < shape.rings; ring++)
                for (int phase = 0; phase < shape.phases; phase++) {
                    const float radius = grid->radii[ring];
                    const coopdsm_complex point = grid->phasors[phase] * radius;
                    *metric = table[0] * __real__ point + table[1] * __imag__ point -
                              energies[n] * (radius * radius);
                    best = vf_max(best, *metric++);
                }
        for (size_t i = 0; i < column_values(shape); i++)
            out[i] = vf_exp(vf_max(out[i] - best, vf_all(-LIKELIHOOD_RANGE)));
        total += best;
    }
    return total;
}

/* A block's table from each column's posterior, laid out as the likelihoods and of any scale. */
INLINE void block_means(dsm_shape shape, const dsm_phase_grid* grid, const vf* posteriors,
                        vf* table)
{
    vf* energies = table + (size_t)2 * shape.nt * shape.nt;
    for (int n = 0; n < shape.nt; n++)
        energies[n] = vf_all(0);
    for (int t = 0; t < shape.nt; t++) {
        vf total = vf_all(TINY);
        for (size_t i = 0; i < column_values(shape); i++)
            total += posteriors[i];
        const vf scale = 1.0f / total;
        for (int n = 0; n < shape.nt; n++, table += 2) {
            table[0] = table[1] = vf_all(0);
            for (int ring = 0; ring < shape.rings; ring++)
                for (int phase = 0; phase < shape.phases; phase++) {
                    const vf weight = *posteriors++ * scale * grid->radii[ring];
                    table[0] += weight * __real__ grid->phasors[phase];
                    table[1] += weight * __imag__ grid->phasors[phase];
                    energies[n] += weight * grid->radii[ring];
                }
        }
    }
}

/* Scales to a sum of 1, and adds `least`. */
INLINE void normalise(vf* values, size_t count, float least)
{
    vf sums[2] = {vf_all(TINY), vf_all(0)};
    for (size_t i = 0; i < count; i += 2) {
        sums[0] += values[i];
        sums[1] += values[i + 1];
    }
    const vf scale = 1.0f / (sums[0] + sums[1]);
    for (size_t i = 0; i < count; i++)
        values[i] = values[i] * scale + least;
}

INLINE void label_probabilities(const vf* priors, int bits, vf* labels)
{
    label_priors(priors, bits, labels);
    for (size_t label = 0; label < (size_t)1 << bits; label++)
        labels[label] = vf_exp(vf_max(labels[label], vf_all(-PRIOR_RANGE)));
}

/* Where the block at `step` of each window from `window` on starts in a table. */
INLINE vi table_places(const dsm_sequence_job* job, size_t window, size_t step)
{
    const vi blocks = (vi_lanes() + (int32_t)window) * (int32_t)job->steps + (int32_t)step;
    const int32_t spare = (int32_t)(job->chunks * ROW_FLOATS);
    const vi inside = blocks < spare;
    const vi block = (blocks & inside) | (spare & ~inside);
    return (block & -ROW_FLOATS) * (int32_t)dsm_table_rows(job->alphabet.nt) +
           (block & (ROW_FLOATS - 1));
}

INLINE void load_likelihoods(dsm_shape shape, const dsm_sequence_job* job, size_t window,
                             size_t step, vf* likelihoods)
{
    const vi places = table_places(job, window, step);
    vf table[DSM_MAX_TABLE_ROWS];
    for (size_t row = 0; row < dsm_table_rows(shape.nt); row++)
        table[row] = vf_gather(job->matches + row * ROW_FLOATS, places);
    block_likelihoods(shape, job->grid, table, likelihoods);
}

INLINE void store_means(dsm_shape shape, const dsm_sequence_job* job, size_t window, size_t step,
                        const vf* posteriors)
{
    const vi places = table_places(job, window, step);
    vf table[DSM_MAX_TABLE_ROWS];
    block_means(shape, job->grid, posteriors, table);
    for (int lane = 0; lane < LANES; lane++)
        for (size_t row = 0; row < dsm_table_rows(shape.nt); row++)
            job->means[(size_t)places[lane] + row * ROW_FLOATS] = table[row][lane];
}

/* The data blocks that lead up to `step` of each window from `window` on. */
INLINE block_lanes lanes_before(const dsm_sequence_job* job, size_t window, size_t step)
{
    return (block_lanes){window * job->steps + step - 1, job->steps};
}

/* Edge number w is where window w starts. */
INLINE size_t edge_place(const dsm_sequence_job* job, bool backward, size_t state, size_t edge)
{
    return (backward * job->states + state) * (job->windows + 1) + edge;
}

INLINE void load_edge(const dsm_sequence_job* job, bool backward, size_t edge, vf* states)
{
    for (size_t state = 0; state < job->states; state++)
        states[state] = vf_load(job->edges + edge_place(job, backward, state, edge));
}

INLINE void store_edge(const dsm_sequence_job* job, bool backward, size_t edge, const vf* states)
{
    for (size_t state = 0; state < job->states; state++)
        vf_store(job->next_edges + edge_place(job, backward, state, edge), states[state]);
}

#endif
