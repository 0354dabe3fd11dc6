/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The E step for blocks that are each taken by itself, with a block in each lane. */
#include "kernels/detect/simd_dsm_tables.h"

/*
 * Every antenna sends once in a block. This sums the products of `weights` over all ways to share
 * them out, and gives what the other slots contribute to each choice of one slot.
 */
INLINE vf permanent(int nt, vf weights[][DSM_MAX_NT], vf minors[][DSM_MAX_NT], vf* scratch)
{
    const unsigned all = (1u << nt) - 1;
    vf few[2 << 4];
    /* By the set of antennas that the first slots take, and the last. */
    vf* heads = __builtin_constant_p(nt) ? few : scratch;
    vf* tails = heads + all + 1;
    heads[0] = tails[0] = vf_all(1);
    UNROLLED_FOR (unsigned set = 1; set <= all; set++) {
        vf head = vf_all(-0.0f);
        vf tail = vf_all(-0.0f);
        const int size = __builtin_popcount(set);
        for (unsigned left = set, i = 0; i < (unsigned)size; left &= left - 1, i++) {
            const int n = __builtin_ctz(left);
            head += heads[set ^ 1u << n] * weights[size - 1][n];
            tail += tails[set ^ 1u << n] * weights[nt - size][n];
        }
        heads[set] = head;
        tails[set] = tail;
    }
    for (int t = 0; t < nt; t++)
        for (int n = 0; n < nt; n++)
            minors[t][n] = vf_all(-0.0f);
    UNROLLED_FOR (unsigned set = 0; set < all; set++) {
        const int size = __builtin_popcount(set);
        for (unsigned left = all ^ set, i = 0; i < (unsigned)(nt - size); left &= left - 1, i++) {
            const int n = __builtin_ctz(left);
            minors[size][n] += heads[set] * tails[all ^ set ^ 1u << n];
        }
    }
    return heads[all];
}

INLINE vf guess_slice(dsm_shape shape, const dsm_chunk* chunk, size_t lane)
{
    const int nt = shape.nt;
    const int values = shape.rings * shape.phases;
    const dsm_phase_grid* grid = chunk->grid;
    vf table[DSM_MAX_TABLE_ROWS];
    for (int pair = 0; pair < nt * nt; pair++)
        for (int row = 2 * pair; row < 2 * pair + MIN(shape.phases - 1, 2); row++)
            table[row] = *row_of(chunk, chunk->matches, row, lane);
    for (int row = 2 * nt * nt; row < (int)dsm_table_rows(nt); row++)
        table[row] = *row_of(chunk, chunk->matches, row, lane);
    vf few[4 * 4 * 2];
    vf* likelihoods = __builtin_constant_p(nt) ? few : (vf*)chunk->scratch + (2u << nt);
    const vf taken_off = block_likelihoods(shape, grid, table, likelihoods);

    vf weights[DSM_MAX_NT][DSM_MAX_NT];
    vf minors[DSM_MAX_NT][DSM_MAX_NT];
    vf* value = likelihoods;
    for (int t = 0; t < nt; t++)
        for (int n = 0; n < nt; n++) {
            vf sums[2] = {vf_all(-0.0f), vf_all(-0.0f)};
            for (int ring = 0; ring < shape.rings; ring++)
                for (int phase = 0; phase < shape.phases; phase += 2)
                    UNROLLED_FOR (int i = 0; i < 2; i++, value++)
                        sums[i] += * value *= shape.rings > 1 ? grid->ring_probabilities[ring] : 1;
            weights[t][n] = sums[0] + sums[1];
        }
    const vf total = permanent(nt, weights, minors, (vf*)chunk->scratch);
    value = likelihoods;
    for (int t = 0; t < nt; t++)
        for (int n = 0; n < nt; n++)
            for (int i = 0; i < values; i++)
                *value++ *= minors[t][n];

    block_means(shape, grid, likelihoods, table);
    for (int pair = 0; pair < nt * nt; pair++)
        for (int row = 2 * pair; row < 2 * pair + MIN(shape.phases - 1, 2); row++)
            *row_of(chunk, chunk->means, row, lane) = table[row];
    for (int row = 2 * nt * nt; row < (int)dsm_table_rows(nt); row++)
        *row_of(chunk, chunk->means, row, lane) = table[row];
    return taken_off + vf_log(total + TINY);
}

INLINE float guess(dsm_shape shape, const dsm_chunk* shared)
{
    const dsm_chunk chunk = *shared;
    vf evidence = {0};
    FOR_EACH_SLICE (lane)
        evidence +=
            vf_select(blocks_present(&chunk, lane), guess_slice(shape, &chunk, lane), vf_all(0));
    return vf_sum(evidence);
}

float KERNEL_NAME(dsm_guess)(const dsm_chunk* chunk)
{
    const int nt = chunk->frame->nt;
    const int phases = chunk->grid->phases;
    const unsigned mode = flush_subnormals();
    const float evidence = phases == 2 && nt == 2   ? guess(narrow_shape(2, 2), chunk)
                           : phases == 2 && nt == 3 ? guess(narrow_shape(3, 2), chunk)
                           : phases == 2 && nt == 4 ? guess(narrow_shape(4, 2), chunk)
                           : phases == 4            ? guess(narrow_shape(nt, 4), chunk)
                                                    : guess(wide_shape(nt, chunk->grid), chunk);
    restore_subnormals(mode);
    return evidence;
}
