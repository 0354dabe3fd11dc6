/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/detect/joint.h"
#include "kernels/detect/simd_labels.h"
#include "kernels/simd/simd_complex.h"

/* Adds each user's own part of the metrics, and returns -2 h0^H h1 / N0, which couples them. */
INLINE vc add_use(const joint_job* job, size_t first, size_t use, vf own[2][SP_POINTS])
{
    const size_t count = job->blocks - first;
    const size_t symbol = first * SP_USES + use;
    const size_t stride = job->channel_stride;
    vc matched[2] = {vc_all(0), vc_all(0)};
    vf energies[2] = {{0}};
    vc overlap = vc_all(0);
    for (size_t r = 0; r < (size_t)job->nr; r++) {
        const vc received = vc_load_strided(job->antennas[r] + symbol, SP_USES, count);
        vc gains[2];
        for (size_t u = 0; u < 2; u++) {
            const coopdsm_complex* gain = job->channel + symbol * stride + 2 * r + u;
            gains[u] = stride ? vc_load_strided(gain, SP_USES * stride, count) : vc_all(*gain);
            matched[u] = vc_add_conjugate_product(matched[u], gains[u], received);
            energies[u] += vc_power(gains[u]);
        }
        overlap = vc_add_conjugate_product(overlap, gains[0], gains[1]);
    }
    const float weight = 1 / job->noise;
    for (size_t u = 0; u < 2; u++)
        for (size_t label = 0; label < SP_POINTS; label++) {
            const vc point = vc_all(job->points[label * SP_USES + use]);
            own[u][label] += (2 * (matched[u].re * point.re + matched[u].im * point.im) -
                              energies[u] * vc_power(point)) *
                             weight;
        }
    return (vc){overlap.re * (-2 * weight), overlap.im * (-2 * weight)};
}

INLINE void sum_over_pairs(const joint_job* job, summing rule, const vc* coupling,
                           vf own[2][SP_POINTS], vf totals[2][SP_POINTS])
{
    for (size_t second = 0; second < SP_POINTS; second++) {
        vc leak[SP_USES];
        for (size_t use = 0; use < SP_USES; use++)
            leak[use] = vc_add_product(vc_all(0), coupling[use],
                                       vc_all(job->points[second * SP_USES + use]));
        vf sums[4];
        UNROLLED_FOR (size_t label = 0; label < SP_POINTS; label++) {
            vf metric = own[0][label] + own[1][second];
            UNROLLED_FOR (size_t use = 0; use < SP_USES; use++) {
                const vc point = vc_all(job->points[label * SP_USES + use]);
                metric += point.re * leak[use].re + point.im * leak[use].im;
            }
            totals[0][label] = second ? vf_combine(totals[0][label], metric, rule) : metric;
            sums[label % 4] = label < 4 ? metric : vf_combine(sums[label % 4], metric, rule);
        }
        totals[1][second] = vf_combine(vf_combine(sums[0], sums[1], rule),
                                       vf_combine(sums[2], sums[3], rule), rule);
    }
}

void KERNEL_NAME(joint_detect)(const joint_job* job)
{
    for (size_t first = 0; first < job->blocks; first += LANES) {
        vf priors[2][SP_BITS];
        vf own[2][SP_POINTS];
        vf totals[2][SP_POINTS];
        for (size_t u = 0; u < 2; u++) {
            load_priors(&job->spans[u], blocks_from(first), priors[u]);
            label_priors(priors[u], SP_BITS, own[u]);
        }
        const vc coupling[SP_USES] = {add_use(job, first, 0, own), add_use(job, first, 1, own)};
        if (job->rule == SUM_LOG_MAP)
            sum_over_pairs(job, SUM_LOG_MAP, coupling, own, totals);
        else if (job->rule == SUM_ROUGH)
            sum_over_pairs(job, SUM_ROUGH, coupling, own, totals);
        else
            sum_over_pairs(job, SUM_MAX, coupling, own, totals);
        if (job->best_metrics) {
            vf best = totals[0][0];
            for (size_t label = 1; label < SP_POINTS; label++)
                best = vf_max(best, totals[0][label]);
            vf_store_strided(job->best_metrics + first, 1, job->blocks - first, best);
            continue;
        }
        for (size_t u = 0; u < 2; u++) {
            vf posteriors[SP_BITS];
            marginalise(totals[u], SP_BITS, job->rule, posteriors);
            store_extrinsics(&job->spans[u], blocks_from(first), posteriors, priors[u]);
        }
    }
}
