/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SEQUENCE_SIMD_DSM_TABLES_H
#define COOPDSM_KERNELS_DETECT_SEQUENCE_SIMD_DSM_TABLES_H

/* From a block's matches to the likelihoods of its columns, and from their posteriors to means. */

#include "kernels/detect/sequence/dsm_sequence.h"
#include "kernels/simd/simd.h"

/* With this floor, the best product of a state and a block's likelihoods still fits a float. */
#define LIKELIHOOD_RANGE 16.0f

INLINE vi blocks_present(const dsm_chunk* chunk, size_t lane)
{
    return vi_lanes() + (int32_t)(chunk->chunk * ROW_FLOATS + lane) <=
           (int32_t)chunk->frame->blocks;
}

INLINE vf* row_of(const dsm_chunk* chunk, float* table, int row, size_t lane)
{
    return (vf*)(table + (size_t)row * chunk->pitch + lane);
}

/* The sizes that loops depend on, so that a caller can make them constants. */
typedef struct {
    int nt;
    int phases;
    int rings;
    int tile; /* so many phases are worked on at once, in registers */
} dsm_shape;

enum { WIDEST_TILE = 8 };

/* For 2 or 4 phases. */
INLINE dsm_shape narrow_shape(int nt, int phases)
{
    return (dsm_shape){nt, phases, 1, phases};
}

/* For more, which come in multiples of 8. */
INLINE dsm_shape wide_shape(int nt, const dsm_phase_grid* grid)
{
    return (dsm_shape){nt, grid->phases, grid->rings, WIDEST_TILE};
}

INLINE size_t column_values(dsm_shape shape)
{
    return (size_t)shape.nt * (size_t)(shape.rings * shape.phases);
}

INLINE bool row_is_used(dsm_shape shape, size_t row)
{
    return shape.phases > 2 || row % 2 == 0 || row >= (size_t)2 * shape.nt * shape.nt;
}

INLINE float radius_of(dsm_shape shape, const dsm_phase_grid* grid, int ring)
{
    return shape.rings > 1 ? grid->radii[ring] : 1;
}

/* From a block's table. The likeliest value of each column gets 1. */
INLINE void block_likelihoods(dsm_shape shape, const dsm_phase_grid* grid, const vf* restrict table,
                              vf* restrict out)
{
    const vf* energies = table + (size_t)2 * shape.nt * shape.nt;
    const int half = shape.phases / 2; /* the other half of the phases are their negatives */
    for (int t = 0; t < shape.nt; t++, out += column_values(shape)) {
        vf best = vf_all(LOG_ZERO);
        vf* metrics = out;
        for (int n = 0; n < shape.nt; n++, table += 2)
            for (int ring = 0; ring < shape.rings; ring++, metrics += shape.phases) {
                const float radius = radius_of(shape, grid, ring);
                const vf energy = energies[n] * (radius * radius);
                vf largest = vf_all(0);
                for (int phase = 0; phase < half; phase++) {
                    const coopdsm_complex point = grid->phasors[phase] * radius;
                    const vf match = half <= 2
                                         ? table[phase]
                                         : table[0] * __real__ point + table[1] * __imag__ point;
                    metrics[phase] = match - energy;
                    metrics[phase + half] = -match - energy;
                    largest = phase ? vf_max(largest, vf_abs(match)) : vf_abs(match);
                }
                best = vf_max(best, largest - energy);
            }
        for (size_t i = 0; i < column_values(shape); i++)
            out[i] = vf_exp_quick(vf_max(out[i] - best, vf_all(-LIKELIHOOD_RANGE)));
    }
}

/* Adds a ring's posteriors, each times its value, to a mean. Returns their sum. */
INLINE vf add_ring_mean(dsm_shape shape, const dsm_phase_grid* grid, const vf* posteriors,
                        float radius, vf* mean)
{
    const int half = shape.phases / 2;
    vf sum = vf_all(-0.0f);
    for (int phase = 0; phase < half; phase++) {
        const vf excess = posteriors[phase] - posteriors[phase + half];
        sum += posteriors[phase] + posteriors[phase + half];
        if (half <= 2) {
            mean[phase] += excess;
        } else {
            mean[0] += excess * (__real__ grid->phasors[phase] * radius);
            mean[1] += excess * (__imag__ grid->phasors[phase] * radius);
        }
    }
    return sum;
}

/* A block's table from each column's posterior, laid out as the likelihoods and of any scale. */
INLINE void block_means(dsm_shape shape, const dsm_phase_grid* grid, const vf* restrict posteriors,
                        vf* restrict table)
{
    vf* energies = table + (size_t)2 * shape.nt * shape.nt;
    for (int n = 0; n < shape.nt; n++)
        energies[n] = vf_all(-0.0f);
    for (int t = 0; t < shape.nt; t++) {
        vf means[DSM_MAX_NT][2];
        vf powers[DSM_MAX_NT];
        vf total = vf_all(TINY);
        for (int n = 0; n < shape.nt; n++) {
            means[n][0] = means[n][1] = powers[n] = vf_all(-0.0f);
            for (int ring = 0; ring < shape.rings; ring++, posteriors += shape.phases) {
                const float radius = radius_of(shape, grid, ring);
                const vf sum = add_ring_mean(shape, grid, posteriors, radius, means[n]);
                total += sum;
                powers[n] += sum * (radius * radius);
            }
        }
        const vf scale = 1.0f / total;
        for (int n = 0; n < shape.nt; n++, table += 2) {
            table[0] = means[n][0] * scale;
            if (shape.phases > 2)
                table[1] = means[n][1] * scale;
            energies[n] += powers[n] * scale;
        }
    }
}

#endif
