/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The max-log forward recursion over 16-QAM's rings, whose model is in modem/dsm/qam_rings.h.
 *
 * Each block needs the beliefs of the one before, and yet the lanes hold neighbouring blocks. All
 * of them are updated together, again and again. After n rounds the first n lanes are exact, and
 * since the recursion soon forgets where it began, the rest usually stop changing well before.
 */
#include "kernels/detect/simd_dsm_frame.h"
#include "kernels/detect/simd_labels.h"
#include "kernels/detect/simd_permutations.h"

enum { MOST_PAIRS = DSM_MAX_NT * DSM_MAX_NT };
/* A belief has settled if it moves by less than this many nats, plus this fraction of itself. */
static const float SETTLED = 0.01f;

typedef struct {
    vf energies[2][DSM_MAX_NT]; /* before, and now */
    vc matches[MOST_PAIRS];
    vf beliefs[DSM_MAX_NT][QAM_RINGS]; /* of the block before */
    vf pairs[MOST_PAIRS];
    vf others[MOST_PAIRS];
    vf (*steps)[QAM_RINGS][QAM_RINGS]; /* [t, j][old ring][new ring], at the likeliest phase */
    const dsm_job* job;
    size_t first;
} ring_blocks;

INLINE void weigh_steps(ring_blocks* b, int nt)
{
    const dsm_job* job = b->job;
    correlate(&job->frame, nt, 2, false, b->first, b->matches);
    for (int i = 0; i < 2 * nt; i++)
        b->energies[i % 2][i / 2] = column_energy(&job->frame, i / 2, b->first + (size_t)i % 2);
    for (int t = 0; t < nt; t++)
        for (int j = 0; j < nt; j++) {
            vf nearest[QAM_RINGS];
            nearest_by_ring(b->matches[t * nt + j], nearest);
            for (int old = 0; old < QAM_RINGS; old++)
                for (int ring = 0; ring < QAM_RINGS; ring++) {
                    const qam_weights w = job->weights[old][ring];
                    b->steps[t * nt + j][old][ring] =
                        qam_base(w, b->energies[1][t], b->energies[0][j]) + w.match * nearest[ring];
                }
        }
}

INLINE vf largest_of_rings(const vf* values)
{
    return vf_max(vf_max(values[0], values[1]), values[2]);
}

/* One round. Returns whether a belief that it started from has moved. */
static bool update_beliefs(ring_blocks* b, int nt)
{
    const dsm_job* job = b->job;
    vf by_ring[MOST_PAIRS][QAM_RINGS];
    for (int j = 0; j < nt; j++) {
        vf* beliefs = b->beliefs[j];
        for (int old = 0; old < QAM_RINGS; old++)
            beliefs[old] = vf_load(ring_plane(job, j, old) + b->first);
        for (int pair = j; pair < nt * nt; pair += nt) {
            for (int ring = 0; ring < QAM_RINGS; ring++)
                by_ring[pair][ring] = largest_of_rings((vf[]){
                    beliefs[0] + b->steps[pair][0][ring], beliefs[1] + b->steps[pair][1][ring],
                    beliefs[2] + b->steps[pair][2][ring]});
            b->pairs[pair] = largest_of_rings(by_ring[pair]);
        }
    }
    sum_permutations(&job->alphabet, nt, WEIGHTS_MAX,
                     (permutation_sums){b->pairs, NULL, b->others, NULL}, job->scratch);
    vi moved = {0};
    for (int t = 0; t < nt; t++) {
        vf rings[QAM_RINGS] = {vf_all(LOG_ZERO), vf_all(LOG_ZERO), vf_all(LOG_ZERO)};
        for (int pair = t * nt; pair < (t + 1) * nt; pair++)
            for (int ring = 0; ring < QAM_RINGS; ring++)
                rings[ring] = vf_max(rings[ring], b->others[pair] + by_ring[pair][ring]);
        const vf best = largest_of_rings(rings);
        for (int ring = 0; ring < QAM_RINGS; ring++) {
            float* place = ring_plane(job, t, ring) + b->first + 1;
            const vf belief = vf_clip(rings[ring] - best, DETECTOR_LIMIT);
            moved |= vf_abs(belief - vf_load(place)) > SETTLED * (1.0f - belief);
            vf_store(place, belief);
        }
    }
    return any_lane(moved & (vi_lanes() + 1 < (int32_t)(job->frame.blocks - b->first)));
}

/* What the likeliest symbol of slot t leaves over of its two columns. */
static vf residual_of(const ring_blocks* b, int nt, int t)
{
    vf best = vf_all(LOG_ZERO);
    vf residual = vf_all(0);
    for (int j = 0, pair = t * nt; j < nt; j++, pair++) {
        vf nearest[QAM_RINGS];
        nearest_by_ring(b->matches[pair], nearest);
        for (int old = 0; old < QAM_RINGS; old++)
            for (int ring = 0; ring < QAM_RINGS; ring++) {
                const float before = qam_ring_power(old);
                const float now = qam_ring_power(ring);
                const vf metric = b->others[pair] + b->beliefs[j][old] + b->steps[pair][old][ring];
                const vf left = before * b->energies[1][t] + now * b->energies[0][j] -
                                2 * sqrtf(before) * nearest[ring];
                residual = vf_select(metric > best, left * (1 / (before + now)), residual);
                best = vf_max(best, metric);
            }
    }
    return residual;
}

void KERNEL_NAME(dsm_track_rings)(const dsm_job* job, float* noise)
{
    const dsm_frame* frame = &job->frame;
    const int nt = frame->nt;
    ring_blocks b = {.job = job, .steps = (void*)((vf*)job->scratch + dsm_permutation_rows(nt))};
    for (int t = 0; t < nt; t++)
        for (int ring = 0; ring < QAM_RINGS; ring++) {
            /* The result must not depend on the frame before, even within the tolerance. */
            float* plane = ring_plane(job, t, ring);
            memset(plane, 0, (frame->blocks + ROW_FLOATS) * sizeof *plane);
            plane[0] = ring == 1 ? 0 : -DETECTOR_LIMIT;
        }
    double residual = 0;
    for (; b.first < frame->blocks; b.first += LANES) {
        weigh_steps(&b, nt);
        for (int round = 0; round < LANES && update_beliefs(&b, nt); round++)
            continue;
        const vi present = vi_lanes() < (int32_t)(frame->blocks - b.first);
        for (int t = 0; t < nt && noise; t++)
            residual += vf_sum(vf_select(present, residual_of(&b, nt, t), vf_all(0)));
    }
    if (noise)
        *noise = (float)(residual / (double)(frame->blocks * (size_t)(nt * frame->nr)));
}
