/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/detect/coherent.h"
#include "kernels/detect/simd_labels.h"
#include "kernels/simd/simd_complex.h"

INLINE vc load_gain(const coherent_job* job, size_t symbol, int entry, size_t count)
{
    const size_t stride = job->channel_stride;
    if (stride == 0)
        return vc_all(job->channel[entry]);
    return vc_load_strided(job->channel + symbol * stride + entry, stride * (size_t)job->uses,
                           count);
}

INLINE void add_metrics(const coherent_job* job, size_t first, vf* labels)
{
    const size_t uses = (size_t)job->uses;
    const size_t count = job->blocks - first;
    const float weight = 1 / job->noise;
    for (size_t use = 0; use < uses; use++) {
        vc received[DETECTOR_MAX_NR];
        for (int r = 0; r < job->nr; r++)
            received[r] = vc_load_strided(job->antennas[r] + first * uses + use, uses, count);
        for (int t = 0; t < job->nt; t++) {
            vc matched = vc_all(0);
            vf energy = vf_all(0);
            for (int r = 0; r < job->nr; r++) {
                const vc gain = load_gain(job, first * uses + use, r * job->nt + t, count);
                matched = vc_add_conjugate_product(matched, gain, received[r]);
                energy += vc_power(gain);
            }
            matched = (vc){matched.re * (2 * weight), matched.im * (2 * weight)};
            energy *= weight;
            for (size_t s = 0; s < (size_t)1 << job->symbol_bits; s++) {
                const vc point = vc_all(job->points[s * uses + use]);
                labels[((size_t)t << job->symbol_bits) + s] +=
                    matched.re * point.re + matched.im * point.im - energy * vc_power(point);
            }
        }
    }
}

/* With one bit a block there is nothing to marginalise, and priors change nothing. */
INLINE void detect_bpsk_from(const coherent_job* job, int nr, size_t first, size_t count)
{
    vf matched = vf_all(0);
    for (int r = 0; r < nr; r++) {
        const vc gain = load_gain(job, first, r, count);
        const vc received = vc_load_strided(job->antennas[r] + first, 1, count);
        matched += gain.re * received.re + gain.im * received.im;
    }
    vf_store_strided(job->span.llrs + first, 1, count,
                     vf_clip(matched * (-4 / job->noise), DETECTOR_LIMIT));
}

static void detect_bpsk(const coherent_job* shared)
{
    const coherent_job job = *shared;
    size_t first = 0;
    if (job.nr == 1 && job.channel_stride == 0)
        for (; first + LANES <= job.blocks; first += LANES)
            detect_bpsk_from(&job, 1, first, LANES);
    for (; first < job.blocks; first += LANES)
        detect_bpsk_from(&job, job.nr, first, job.blocks - first);
}

void KERNEL_NAME(bpsk_map)(const uint8_t* restrict bits, size_t count,
                           coopdsm_complex* restrict symbols)
{
    const uint64_t one = 0x3f800000; /* 1 + 0j; bit 31 is its sign */
    for (size_t i = 0; i < count; i++) {
        const uint64_t symbol = one | (uint32_t)bits[i] << 31;
        memcpy(symbols + i, &symbol, sizeof symbol);
    }
}

void KERNEL_NAME(coherent_detect)(const coherent_job* job)
{
    const int bits = job->span.block_bits;
    if (bits == 1 && !job->metrics) {
        detect_bpsk(job);
        return;
    }
    for (size_t first = 0; first < job->blocks; first += LANES) {
        vf priors[COHERENT_MAX_BITS];
        vf posteriors[COHERENT_MAX_BITS];
        vf labels[1 << COHERENT_MAX_BITS];
        const size_t label_count = (size_t)1 << bits;
        if (job->metrics) {
            memset(labels, 0, label_count * sizeof *labels);
            add_metrics(job, first, labels);
            for (size_t label = 0; label < label_count; label++)
                vf_store_strided(job->metrics + first * label_count + label, label_count,
                                 job->blocks - first, vf_clip(labels[label], DETECTOR_LIMIT));
            continue;
        }
        load_priors(&job->span, blocks_from(first), priors);
        label_priors(priors, bits, labels);
        add_metrics(job, first, labels);
        if (job->rule == SUM_LOG_MAP)
            marginalise(labels, bits, SUM_LOG_MAP, posteriors);
        else if (job->rule == SUM_ROUGH)
            marginalise(labels, bits, SUM_ROUGH, posteriors);
        else
            marginalise(labels, bits, SUM_MAX, posteriors);
        store_extrinsics(&job->span, blocks_from(first), posteriors, priors);
    }
}
