/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The steps of expectation maximisation for a DSM channel, with a block in each lane. */
#include "kernels/detect/simd_dsm_sequence.h"
#include "kernels/simd/simd_complex.h"

INLINE vi blocks_present(const dsm_chunk* chunk, size_t lane)
{
    return vi_lanes() + (int32_t)(chunk->chunk * ROW_FLOATS + lane) <=
           (int32_t)chunk->frame->blocks;
}

INLINE vc sample_at(const dsm_chunk* chunk, int slot, int antenna, size_t lane)
{
    const float* plane =
        dsm_frame_plane(chunk->frame, slot, antenna) + chunk->chunk * ROW_FLOATS + lane;
    return (vc){vf_load(plane), vf_load(plane + chunk->frame->pitch)};
}

INLINE vf* row_of(float* table, int row, size_t lane)
{
    return (vf*)(table + (size_t)row * ROW_FLOATS + lane);
}

void KERNEL_NAME(dsm_match)(const dsm_chunk* chunk, const coopdsm_complex* channel,
                            const coopdsm_complex* slope, float noise)
{
    const int nt = chunk->frame->nt;
    const int nr = chunk->frame->nr;
    FOR_EACH_SLICE (lane) {
        const vf offsets =
            (__builtin_convertvector(vi_lanes(), vf) + (float)lane + 0.5f) / (float)ROW_FLOATS -
            0.5f;
        const vf scale = vf_select(blocks_present(chunk, lane), vf_all(1 / noise), vf_all(0));
        for (int n = 0; n < nt; n++) {
            vc column[DETECTOR_MAX_NR];
            vf energy = {0};
            for (int r = 0; r < nr; r++) {
                const vc middle = vc_all(channel[n * nr + r]);
                const vc change = vc_all(slope[n * nr + r]);
                column[r] = (vc){middle.re + change.re * offsets, middle.im + change.im * offsets};
                energy += vc_power(column[r]);
            }
            *row_of(chunk->matches, 2 * nt * nt + n, lane) = energy * scale;
            for (int t = 0; t < nt; t++) {
                vc match = vc_all(0);
                for (int r = 0; r < nr; r++)
                    match =
                        vc_add_conjugate_product(match, column[r], sample_at(chunk, t, r, lane));
                *row_of(chunk->matches, 2 * (t * nt + n), lane) = match.re * (2.0f * scale);
                *row_of(chunk->matches, 2 * (t * nt + n) + 1, lane) = match.im * (2.0f * scale);
            }
        }
    }
}

/*
 * Every antenna sends once in a block. This sums the products of `weights` over all ways to share
 * them out, and gives what the other slots contribute to each choice of one slot.
 */
INLINE vf permanent(int nt, vf weights[][DSM_MAX_NT], vf minors[][DSM_MAX_NT], vf* scratch)
{
    const unsigned all = (1u << nt) - 1;
    vf* heads = scratch; /* by the set of antennas that the first slots take, and the last */
    vf* tails = scratch + all + 1;
    heads[0] = tails[0] = vf_all(1);
    UNROLLED_FOR (unsigned set = 1; set <= all; set++) {
        const int size = __builtin_popcount(set);
        heads[set] = tails[set] = vf_all(0);
        for (int n = 0; n < nt; n++)
            if (set >> n & 1) {
                heads[set] += heads[set ^ 1u << n] * weights[size - 1][n];
                tails[set] += tails[set ^ 1u << n] * weights[nt - size][n];
            }
    }
    for (int t = 0; t < nt; t++)
        for (int n = 0; n < nt; n++)
            minors[t][n] = vf_all(0);
    UNROLLED_FOR (unsigned set = 0; set < all; set++)
        for (int n = 0; n < nt; n++)
            if (!(set >> n & 1))
                minors[__builtin_popcount(set)][n] += heads[set] * tails[all ^ set ^ 1u << n];
    return heads[all];
}

INLINE vf guess_slice(dsm_shape shape, const dsm_chunk* chunk, size_t lane)
{
    const int nt = shape.nt;
    const int values = shape.rings * shape.phases;
    vf table[DSM_MAX_TABLE_ROWS];
    for (int row = 0; row < (int)dsm_table_rows(nt); row++)
        table[row] = *row_of(chunk->matches, row, lane);
    vf* likelihoods = (vf*)chunk->scratch;
    const vf taken_off = block_likelihoods(shape, chunk->grid, table, likelihoods);

    vf weights[DSM_MAX_NT][DSM_MAX_NT];
    vf minors[DSM_MAX_NT][DSM_MAX_NT];
    vf* value = likelihoods;
    for (int t = 0; t < nt; t++)
        for (int n = 0; n < nt; n++) {
            weights[t][n] = vf_all(0);
            for (int ring = 0; ring < shape.rings; ring++)
                for (int phase = 0; phase < shape.phases; phase++)
                    weights[t][n] += * value++ *= chunk->grid->ring_probabilities[ring];
        }
    const vf total = permanent(nt, weights, minors, value);
    value = likelihoods;
    for (int t = 0; t < nt; t++)
        for (int n = 0; n < nt; n++)
            for (int i = 0; i < values; i++)
                *value++ *= minors[t][n];

    block_means(shape, chunk->grid, likelihoods, table);
    for (int row = 0; row < (int)dsm_table_rows(nt); row++)
        *row_of(chunk->means, row, lane) = table[row];
    return taken_off + vf_log(total + TINY);
}

float KERNEL_NAME(dsm_guess)(const dsm_chunk* chunk)
{
    const dsm_shape shape = {chunk->frame->nt, chunk->grid->phases, chunk->grid->rings};
    const unsigned mode = flush_subnormals();
    vf evidence = {0};
    FOR_EACH_SLICE (lane) {
        const bool binary = shape.phases == 2;
        const vf part = binary && shape.nt == 3   ? guess_slice((dsm_shape){3, 2, 1}, chunk, lane)
                        : binary && shape.nt == 4 ? guess_slice((dsm_shape){4, 2, 1}, chunk, lane)
                                                  : guess_slice(shape, chunk, lane);
        evidence += vf_select(blocks_present(chunk, lane), part, vf_all(0));
    }
    restore_subnormals(mode);
    return vf_sum(evidence);
}

void KERNEL_NAME(dsm_collect)(const dsm_chunk* chunk, coopdsm_complex* sums, float* energies)
{
    const int nt = chunk->frame->nt;
    const int nr = chunk->frame->nr;
    for (int n = 0; n < nt; n++) {
        vf energy = {0};
        FOR_EACH_SLICE (lane)
            energy += vf_select(blocks_present(chunk, lane),
                                *row_of(chunk->means, 2 * nt * nt + n, lane), vf_all(0));
        energies[n] = vf_sum(energy);
        for (int r = 0; r < nr; r++) {
            vc sum = vc_all(0);
            FOR_EACH_SLICE (lane)
                for (int t = 0; t < nt; t++) {
                    const vc mean = {*row_of(chunk->means, 2 * (t * nt + n), lane),
                                     *row_of(chunk->means, 2 * (t * nt + n) + 1, lane)};
                    sum = vc_add_conjugate_product(sum, mean, sample_at(chunk, t, r, lane));
                }
            sums[n * nr + r] = complex_of(vf_sum(sum.re), vf_sum(sum.im));
        }
    }
}

void KERNEL_NAME(dsm_known_energy)(const dsm_chunk* chunk, float* energies)
{
    const int nt = chunk->frame->nt;
    for (int n = 0; n < nt; n++) {
        vf energy = {0};
        FOR_EACH_SLICE (lane)
            for (int t = 0; t < nt; t++) {
                const vc mean = {*row_of(chunk->means, 2 * (t * nt + n), lane),
                                 *row_of(chunk->means, 2 * (t * nt + n) + 1, lane)};
                energy += vf_select(blocks_present(chunk, lane), vc_power(mean), vf_all(0));
            }
        energies[n] = vf_sum(energy);
    }
}

void KERNEL_NAME(dsm_discount)(const dsm_chunk* chunk, const float* amounts)
{
    const int nt = chunk->frame->nt;
    FOR_EACH_SLICE (lane)
        for (int row = 0; row < 2 * nt * nt; row++)
            *row_of(chunk->matches, row, lane) -=
                vf_select(blocks_present(chunk, lane),
                          *row_of(chunk->means, row, lane) * amounts[row / 2 % nt], vf_all(0));
}
