/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The E step for blocks that are each taken by itself, with a block in each lane. */
#include "kernels/detect/sequence/simd_dsm_tables.h"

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

/* The largest Re(match s*) over the phases s. They are symmetric, so one quadrant will do. */
INLINE vf nearest_phase(dsm_shape shape, const dsm_phase_grid* grid, const vf* match)
{
    const vf x = vf_abs(match[0]);
    const vf y = vf_abs(match[1]);
    vf largest = shape.phases == 2 ? x : vf_max(x, y);
    for (int phase = 1; phase < shape.phases / 4; phase++)
        largest =
            vf_max(largest, x * __real__ grid->phasors[phase] + y * __imag__ grid->phasors[phase]);
    return largest;
}

/* Sums over the values s that one slot can send from one antenna, with their likelihoods. */
typedef struct {
    vf weight;
    vf mean[2]; /* times s */
    vf power;   /* times |s|^2 */
} moments;

INLINE moments moments_of(dsm_shape shape, const dsm_phase_grid* grid, const vf* match, vf energy,
                          vf best)
{
    const vf least = vf_all(-LIKELIHOOD_RANGE);
    const vf none = vf_all(-0.0f);
    moments all = {none, {none, none}, none};
    for (int ring = 0; ring < shape.rings; ring++) {
        const float radius = radius_of(shape, grid, ring);
        const vf base = energy * (radius * radius) + best;
        moments own = {none, {none, none}, none};
        for (int phase = 0; phase < shape.phases / 2; phase++) {
            const coopdsm_complex point = grid->phasors[phase] * radius;
            const bool on_axis = shape.tile < WIDEST_TILE;
            const vf metric =
                on_axis ? match[phase] : match[0] * __real__ point + match[1] * __imag__ point;
            const vf plus = vf_exp_quick(vf_max(metric - base, least));
            const vf minus = vf_exp_quick(vf_max(-base - metric, least));
            own.weight += plus + minus;
            if (on_axis) {
                own.mean[phase] = plus - minus;
            } else {
                own.mean[0] += (plus - minus) * __real__ point;
                own.mean[1] += (plus - minus) * __imag__ point;
            }
        }
        const float probability = shape.rings > 1 ? grid->ring_probabilities[ring] : 1;
        all.weight += own.weight * probability;
        all.mean[0] += own.mean[0] * probability;
        all.mean[1] += own.mean[1] * probability;
        all.power += own.weight * (probability * radius * radius);
    }
    return all;
}

/* Writes the moments of a slot, in which the likeliest value has 1. Returns what that took off. */
INLINE vf weigh_slot(dsm_shape shape, const dsm_chunk* chunk, size_t lane, int t, moments* slot)
{
    const int nt = shape.nt;
    vf matches[DSM_MAX_NT][2];
    vf energies[DSM_MAX_NT];
    vf best = vf_all(LOG_ZERO);
    for (int n = 0; n < nt; n++) {
        const int row = 2 * (t * nt + n);
        matches[n][0] = *row_of(chunk, chunk->matches, row, lane);
        matches[n][1] = *row_of(chunk, chunk->matches, row + 1, lane);
        energies[n] = *row_of(chunk, chunk->matches, 2 * nt * nt + n, lane);
        const vf nearest = nearest_phase(shape, chunk->grid, matches[n]);
        for (int ring = 0; ring < shape.rings; ring++) {
            const float radius = radius_of(shape, chunk->grid, ring);
            best = vf_max(best, nearest * radius - energies[n] * (radius * radius));
        }
    }
    for (int n = 0; n < nt; n++)
        slot[n] = moments_of(shape, chunk->grid, matches[n], energies[n], best);
    return best;
}

INLINE vf guess_slice(dsm_shape shape, const dsm_chunk* chunk, size_t lane)
{
    const int nt = shape.nt;
    moments pairs[DSM_MAX_NT][DSM_MAX_NT];
    vf weights[DSM_MAX_NT][DSM_MAX_NT];
    vf minors[DSM_MAX_NT][DSM_MAX_NT];
    vf taken_off = vf_all(0);
    for (int t = 0; t < nt; t++) {
        taken_off += weigh_slot(shape, chunk, lane, t, pairs[t]);
        for (int n = 0; n < nt; n++)
            weights[t][n] = pairs[t][n].weight;
    }
    const vf total = permanent(nt, weights, minors, (vf*)chunk->scratch) + TINY;
    const vf scale = 1.0f / total;
    for (int n = 0; n < nt; n++) {
        vf energy = vf_all(-0.0f);
        for (int t = 0; t < nt; t++) {
            const vf rest = minors[t][n] * scale;
            for (int part = 0; part < MIN(shape.phases - 1, 2); part++)
                *row_of(chunk, chunk->means, 2 * (t * nt + n) + part, lane) =
                    pairs[t][n].mean[part] * rest;
            energy += pairs[t][n].power * rest;
        }
        *row_of(chunk, chunk->means, 2 * nt * nt + n, lane) = energy;
    }
    return taken_off + vf_log(total);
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
                           : phases == 2            ? guess(narrow_shape(nt, 2), chunk)
                           : phases == 4 && nt == 4 ? guess(narrow_shape(4, 4), chunk)
                           : phases == 4            ? guess(narrow_shape(nt, 4), chunk)
                                                    : guess(wide_shape(nt, chunk->grid), chunk);
    restore_subnormals(mode);
    return evidence;
}
