/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/dsm/qam_rings.h"

static const float RING_POWERS[QAM_RINGS] = {0.2f, 1.0f, 1.8f};
static const float UNIT = 0.31622777f; /* the constellation's coordinates are 1 and 3 times this */

void qam_weigh(int nr, double noise, double signal, qam_weights weights[QAM_RINGS][QAM_RINGS])
{
    /* Given y' = a h + n, the Gaussian h has mean `gain` y' and variance `uncertainty`. */
    for (int before = 0; before < QAM_RINGS; before++) {
        const double total = signal * RING_POWERS[before] + noise;
        const double gain = signal * sqrtf(RING_POWERS[before]) / total;
        const double uncertainty = signal * noise / total;
        for (int now = 0; now < QAM_RINGS; now++) {
            const double variance = noise + RING_POWERS[now] * uncertainty;
            weights[before][now] =
                (qam_weights){.offset = (float)(-nr * log(variance / noise)),
                              .now = (float)(-1 / variance),
                              .before = (float)(-gain * gain * RING_POWERS[now] / variance),
                              .match = (float)(2 * gain / variance)};
        }
    }
}

/* The likeliest way for a slot to follow a column of the block before. */
typedef struct {
    float by_ring[QAM_RINGS];
    float best;
    float residual;
    float block_best; /* of the whole block, if it has this pair */
} pairing;

static float* ring_of(const dsm_job* job, float* rings, int slot, int ring, size_t block)
{
    return rings + (size_t)(slot * QAM_RINGS + ring) * job->frame.pitch + block;
}

static pairing pair_up(const dsm_job* job, float* rings, size_t block, int t, int j, float now,
                       float before)
{
    const coopdsm_complex match = dsm_frame_match(&job->frame, t, block + 1, j, block);
    const float x = fabsf(crealf(match)) * UNIT;
    const float y = fabsf(cimagf(match)) * UNIT;
    const float nearest[QAM_RINGS] = {x + y, x + y + 2 * MAX(x, y), 3 * (x + y)};
    pairing result = {{LOG_ZERO, LOG_ZERO, LOG_ZERO}, LOG_ZERO, 0, LOG_ZERO};
    int best_old = 1;
    int best_new = 1;
    for (int old = 0; old < QAM_RINGS; old++)
        for (int ring = 0; ring < QAM_RINGS; ring++) {
            const qam_weights w = job->weights[old][ring];
            const float metric = *ring_of(job, rings, j, old, block) + w.offset + w.now * now +
                                 w.before * before + w.match * nearest[ring];
            result.by_ring[ring] = MAX(metric, result.by_ring[ring]);
            best_old = metric > result.best ? old : best_old;
            best_new = metric > result.best ? ring : best_new;
            result.best = MAX(metric, result.best);
        }
    const float old_power = RING_POWERS[best_old];
    result.residual = (old_power * now + RING_POWERS[best_new] * before -
                       2 * sqrtf(old_power) * nearest[best_new]) /
                      (old_power + RING_POWERS[best_new]);
    return result;
}

/* Returns the residual of the likeliest permutation. */
static float weigh_permutations(const dsm_alphabet* alphabet, pairing pairs[][DSM_MAX_NT])
{
    const int nt = alphabet->nt;
    const uint8_t* permutation = alphabet->permutations;
    const uint8_t* likeliest = permutation;
    float best = LOG_ZERO;
    for (size_t rank = 0; rank < (size_t)1 << alphabet->index_bits; rank++, permutation += nt) {
        float sum = 0;
        for (int t = 0; t < nt; t++)
            sum += pairs[t][permutation[t]].best;
        for (int t = 0; t < nt; t++)
            pairs[t][permutation[t]].block_best = MAX(sum, pairs[t][permutation[t]].block_best);
        likeliest = sum > best ? permutation : likeliest;
        best = MAX(sum, best);
    }
    float residual = 0;
    for (int t = 0; t < nt; t++)
        residual += pairs[t][likeliest[t]].residual;
    return residual;
}

static void update_rings(const dsm_job* job, float* rings, size_t block, int t,
                         const pairing* pairs)
{
    float beliefs[QAM_RINGS] = {LOG_ZERO, LOG_ZERO, LOG_ZERO};
    float best = LOG_ZERO;
    for (int j = 0; j < job->frame.nt; j++)
        for (int ring = 0; ring < QAM_RINGS; ring++) {
            const float belief = pairs[j].block_best - pairs[j].best + pairs[j].by_ring[ring];
            beliefs[ring] = MAX(belief, beliefs[ring]);
            best = MAX(belief, best);
        }
    for (int ring = 0; ring < QAM_RINGS; ring++)
        *ring_of(job, rings, t, ring, block) = fmaxf(beliefs[ring] - best, -DETECTOR_LIMIT);
}

float qam_track_rings(const dsm_job* job, float* rings)
{
    const dsm_frame* frame = &job->frame;
    float energies[2][DSM_MAX_NT] = {{0}};
    for (int t = 0; t < frame->nt; t++) {
        energies[0][t] = crealf(dsm_frame_match(frame, t, 0, t, 0));
        for (int ring = 0; ring < QAM_RINGS; ring++)
            *ring_of(job, rings, t, ring, 0) = ring == 1 ? 0 : -DETECTOR_LIMIT;
    }
    double residual = 0;
    for (size_t block = 0; block < frame->blocks; block++) {
        pairing pairs[DSM_MAX_NT][DSM_MAX_NT];
        const float* before = energies[block % 2];
        float* now = energies[(block + 1) % 2];
        for (int t = 0; t < frame->nt; t++) {
            now[t] = crealf(dsm_frame_match(frame, t, block + 1, t, block + 1));
            for (int j = 0; j < frame->nt; j++)
                pairs[t][j] = pair_up(job, rings, block, t, j, now[t], before[j]);
        }
        residual += weigh_permutations(&job->alphabet, pairs);
        for (int t = 0; t < frame->nt; t++)
            update_rings(job, rings, block + 1, t, pairs[t]);
    }
    return (float)(residual / (double)(frame->blocks * (size_t)(frame->nt * frame->nr)));
}
