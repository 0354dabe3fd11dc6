/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SEQUENCE_SIMD_DSM_MESSAGES_H
#define COOPDSM_KERNELS_DETECT_SEQUENCE_SIMD_DSM_MESSAGES_H

/*
 * The sums over phases that belief propagation over the columns needs. A message is a vector for
 * each antenna and phase, and these functions each do one antenna's part.
 */

#include "kernels/detect/sequence/simd_dsm_windows.h"

#define FOR_EACH_TILE(first) for (int32_t first = 0; (first) < shape.phases; (first) += shape.tile)
#define FOR_TILE(i) for (int32_t i = 0; (i) < shape.tile; (i)++)

INLINE int message_size(dsm_shape shape)
{
    return shape.nt * shape.phases;
}

INLINE int step_at(dsm_shape shape, const dsm_phase_grid* grid, int place)
{
    return shape.rings > 1 ? grid->step_of[place] : place;
}

INLINE int ring_at(dsm_shape shape, const dsm_phase_grid* grid, int place)
{
    return shape.rings > 1 ? grid->ring_of[place] : 0;
}

/* One antenna's part of sum_i weights[i * spacing] messages[i]. */
INLINE void mix(dsm_shape shape, const vf* weights, int spacing, const vf* messages, vf* mixed)
{
    FOR_EACH_TILE(first)
    {
        vf sums[WIDEST_TILE];
        FOR_TILE(i)
        sums[i] = vf_all(STATE_FLOOR);
        for (int j = 0; j < shape.nt; j++)
            FOR_TILE(i)
        sums[i] += weights[j * spacing] * messages[j * message_size(shape) + first + i];
        FOR_TILE(i)
        mixed[first + i] = sums[i];
    }
}

/* Two cycles in a row, so that a shifted read needs no wrapping. */
INLINE void repeat_cycle(dsm_shape shape, const vf* cycle, vf* twice)
{
    for (int phase = 0; phase < shape.phases; phase++)
        twice[phase] = twice[shape.phases + phase] = cycle[phase];
}

/* sum_s P(s) m(z / s) for one antenna, as [ring][phase]. */
INLINE void advance(dsm_shape shape, const dsm_phase_grid* grid, const vf* symbols, const vf* mixed,
                    vf* predicted)
{
    vf twice[2 * DSM_MAX_PHASES];
    repeat_cycle(shape, mixed, twice);
    for (int ring = 0; ring < shape.rings; ring++)
        FOR_EACH_TILE(first)
        {
            vf sums[WIDEST_TILE];
            FOR_TILE(i)
            sums[i] = vf_all(-0.0f);
            for (int s = 0; s < 1 << symbol_bits_of(shape); s++)
                if (ring_at(shape, grid, s) == ring)
                    FOR_TILE(i)
            sums[i] += symbols[s] * twice[shape.phases + first + i - step_at(shape, grid, s)];
            FOR_TILE(i)
            predicted[ring * shape.phases + first + i] = sums[i];
        }
}

/* One antenna's part of b, from L beta. */
INLINE void retreat(dsm_shape shape, const dsm_phase_grid* grid, const vf* symbols, const vf* ahead,
                    vf* behind)
{
    vf twice[QAM_RINGS][2 * DSM_MAX_PHASES];
    for (int ring = 0; ring < shape.rings; ring++)
        repeat_cycle(shape, ahead + ring * shape.phases, twice[ring]);
    FOR_EACH_TILE(first)
    {
        vf sums[WIDEST_TILE];
        FOR_TILE(i)
        sums[i] = vf_all(-0.0f);
        for (int s = 0; s < 1 << symbol_bits_of(shape); s++)
            FOR_TILE(i)
        sums[i] += symbols[s] * twice[ring_at(shape, grid, s)][first + i + step_at(shape, grid, s)];
        FOR_TILE(i)
        behind[first + i] = sums[i];
    }
}

/* Adds one antenna's part of sum_z' m(z') L(z' s) beta(z' s) to each symbol's sum. */
INLINE void credit_symbols(dsm_shape shape, const dsm_phase_grid* grid, const vf* mixed,
                           const vf* ahead, vf* restrict sums)
{
    vf twice[QAM_RINGS][2 * DSM_MAX_PHASES];
    for (int ring = 0; ring < shape.rings; ring++)
        repeat_cycle(shape, ahead + ring * shape.phases, twice[ring]);
    FOR_EACH_TILE(first)
    for (int s = 0; s < 1 << symbol_bits_of(shape); s++) {
        vf parts[2] = {sums[s], vf_all(-0.0f)};
        FOR_TILE(i)
        parts[i % 2] +=
            mixed[first + i] * twice[ring_at(shape, grid, s)][first + i + step_at(shape, grid, s)];
        sums[s] = parts[0] + parts[1];
    }
}

#endif
