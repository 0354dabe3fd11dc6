/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/numbers.h"
#include "kernels/detect/dsm.h"

typedef struct {
    const dsm_job* job;
    size_t block;
    float priors[DSM_MAX_BLOCK_BITS];
    float totals[DSM_MAX_BLOCK_BITS][2]; /* over the blocks with that bit 0, and 1 */
    float terms[DSM_MAX_NT][DSM_MAX_NT][DSM_MAX_POINTS];
    float slots[DSM_MAX_NT][DSM_MAX_NT];
    float pairs[DSM_MAX_NT][DSM_MAX_NT];
} block_state;

static float combine(const dsm_job* job, float a, float b)
{
    if (job->rule == SUM_ROUGH) {
        const float root = MAX(ROUGH_SUM_ROOT - ROUGH_SUM_SLOPE * fabsf(a - b), 0);
        return MAX(a, b) + root * root * root;
    }
    return job->rule == SUM_LOG_MAP ? log_add(a, b) : MAX(a, b);
}

static float clip(float value, float limit)
{
    return isnan(value) ? 0 : MIN(MAX(value, -limit), limit);
}

static float log_likelihood(const dsm_job* job, size_t before, int t, int j, coopdsm_complex point)
{
    const float match = crealf(dsm_frame_match(&job->frame, t, before + 1, j, before) * point);
    if (!job->rings)
        return job->scale * match;
    const float energy_now = crealf(dsm_frame_match(&job->frame, t, before + 1, t, before + 1));
    const float energy_before = crealf(dsm_frame_match(&job->frame, j, before, j, before));
    float sum = LOG_ZERO;
    for (int ring = 0; ring < QAM_RINGS; ring++) {
        const qam_weights w = job->weights[ring][qam_ring(point)];
        const float belief = job->rings[(size_t)(j * QAM_RINGS + ring) * job->frame.pitch + before];
        sum = combine(job, sum,
                      belief + w.offset + w.now * energy_now + w.before * energy_before +
                          w.match * match);
    }
    return sum;
}

static float label_prior(const float* priors, int bits, size_t label)
{
    float sum = 0;
    for (int bit = 0; bit < bits; bit++)
        sum += MIN(label >> (bits - 1 - bit) & 1 ? priors[bit] : -priors[bit], 0);
    return sum;
}

static void credit(block_state* b, int first_bit, int bits, size_t label, float metric)
{
    for (int bit = 0; bit < bits; bit++) {
        float* total = &b->totals[first_bit + bit][label >> (bits - 1 - bit) & 1];
        *total = combine(b->job, *total, metric);
    }
}

static void weigh_slots(block_state* b)
{
    const dsm_alphabet* alphabet = &b->job->alphabet;
    const int bits = alphabet->symbol_bits;
    for (int t = 0; t < alphabet->nt; t++)
        for (int j = 0; j < alphabet->nt; j++) {
            b->slots[t][j] = b->pairs[t][j] = LOG_ZERO;
            for (size_t s = 0; s < (size_t)1 << bits; s++) {
                b->terms[t][j][s] =
                    log_likelihood(b->job, b->block, t, j, alphabet->points[s]) +
                    label_prior(b->priors + alphabet->index_bits + t * bits, bits, s);
                b->slots[t][j] = combine(b->job, b->slots[t][j], b->terms[t][j][s]);
            }
        }
}

static void weigh_blocks(block_state* b)
{
    const dsm_alphabet* alphabet = &b->job->alphabet;
    const int nt = alphabet->nt;
    const int bits = alphabet->symbol_bits;
    for (size_t rank = 0; rank < (size_t)1 << alphabet->index_bits; rank++) {
        const uint8_t* permutation = alphabet->permutations + rank * (size_t)nt;
        float sum = label_prior(b->priors, alphabet->index_bits, rank);
        for (int t = 0; t < nt; t++)
            sum += b->slots[t][permutation[t]];
        for (int t = 0; t < nt; t++)
            b->pairs[t][permutation[t]] = combine(b->job, b->pairs[t][permutation[t]], sum);
        credit(b, 0, alphabet->index_bits, rank, sum);
    }
    for (int t = 0; t < nt; t++)
        for (int j = 0; j < nt; j++)
            for (size_t s = 0; s < (size_t)1 << bits; s++)
                credit(b, alphabet->index_bits + t * bits, bits, s,
                       b->pairs[t][j] - b->slots[t][j] + b->terms[t][j][s]);
}

void dsm_detect_plain(const dsm_job* job)
{
    const bit_span* span = &job->span;
    block_state b = {.job = job};
    for (b.block = 0; b.block < job->frame.blocks; b.block++) {
        const size_t first = b.block * (size_t)span->block_bits;
        const size_t present = MIN((size_t)span->block_bits, span->bits - first);
        for (size_t bit = 0; bit < (size_t)span->block_bits; bit++) {
            b.priors[bit] = bit >= present ? -PRIOR_LIMIT
                            : span->priors ? clip(span->priors[first + bit], PRIOR_LIMIT)
                                           : 0;
            b.totals[bit][0] = b.totals[bit][1] = LOG_ZERO;
        }
        weigh_slots(&b);
        weigh_blocks(&b);
        for (size_t bit = 0; bit < present; bit++)
            span->llrs[first + bit] =
                clip(b.totals[bit][1] - b.totals[bit][0] - b.priors[bit], DETECTOR_LIMIT);
    }
}
