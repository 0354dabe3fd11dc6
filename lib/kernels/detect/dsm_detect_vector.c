/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/detect/simd_dsm.h"
#include "kernels/simd/simd_complex.h"

INLINE vc sample_at(const dsm_frame* frame, int slot, int antenna, size_t block)
{
    const float* plane = dsm_frame_plane(frame, slot, antenna) + block;
    return (vc){vf_load(plane), vf_load(plane + frame->pitch)};
}

/* y^H y' for slot t of the block after `before`, and each slot of `before`. */
INLINE void correlate(const dsm_frame* frame, int nt, int t, size_t before, vc* matches)
{
    for (int j = 0; j < nt; j++)
        matches[j] = vc_all(0);
    for (int r = 0; r < frame->nr; r++) {
        const vc now = sample_at(frame, t, r, before + 1);
        for (int j = 0; j < nt; j++)
            matches[j] = vc_add_conjugate_product(matches[j], now, sample_at(frame, j, r, before));
    }
}

INLINE vf energy_of(const dsm_frame* frame, int slot, size_t block)
{
    vf sum = vf_all(0);
    for (int r = 0; r < frame->nr; r++)
        sum += vc_power(sample_at(frame, slot, r, block));
    return sum;
}

INLINE vf real_product(vc value, coopdsm_complex point)
{
    return value.re * __real__ point - value.im * __imag__ point;
}

INLINE void psk_terms(const dsm_job* job, int nt, int symbol_bits, size_t first, vf* terms)
{
    for (int t = 0; t < nt; t++) {
        vc matches[DSM_MAX_NT];
        correlate(&job->frame, nt, t, first, matches);
        for (int j = 0; j < nt; j++)
            for (int s = 0; s < 1 << symbol_bits; s++)
                *terms++ = symbol_bits == 1
                               ? matches[j].re * (s ? -job->scale : job->scale)
                               : real_product(matches[j], job->alphabet.points[s] * job->scale);
    }
}

static void qam_terms(const dsm_job* job, size_t first, vf* terms)
{
    const dsm_frame* frame = &job->frame;
    for (int t = 0; t < frame->nt; t++) {
        const vf now = energy_of(frame, t, first + 1);
        vc matches[DSM_MAX_NT];
        correlate(frame, frame->nt, t, first, matches);
        for (int j = 0; j < frame->nt; j++, terms += DSM_MAX_POINTS) {
            const vf before = energy_of(frame, j, first);
            for (int ring = 0; ring < QAM_RINGS; ring++) {
                const vf belief =
                    vf_load(job->rings + (size_t)(j * QAM_RINGS + ring) * frame->pitch + first);
                for (int s = 0; s < DSM_MAX_POINTS; s++) {
                    const coopdsm_complex point = job->alphabet.points[s];
                    const qam_weights w = job->weights[ring][qam_ring(point)];
                    const vf term = belief + w.offset + w.now * now + w.before * before +
                                    w.match * real_product(matches[j], point);
                    terms[s] = ring == 0 ? term : vf_combine(terms[s], term, job->rule);
                }
            }
        }
    }
}

INLINE void detect(const dsm_job* shared, int nt, int symbol_bits, summing rule)
{
    const dsm_job job = *shared;
    vf* ranks = (vf*)job.scratch;
    vf* terms = ranks + ((size_t)1 << job.alphabet.index_bits);
    for (size_t first = 0; first < job.frame.blocks; first += LANES) {
        vf priors[DSM_MAX_BLOCK_BITS];
        vf posteriors[DSM_MAX_BLOCK_BITS];
        load_priors(&job.span, blocks_from(first), priors);
        if (job.rings)
            qam_terms(shared, first, terms);
        else
            psk_terms(&job, nt, symbol_bits, first, terms);
        dsm_posteriors(&job.alphabet, nt, symbol_bits, rule, priors, terms, ranks, posteriors,
                       NULL);
        store_extrinsics(&job.span, blocks_from(first), posteriors, priors);
    }
}

void KERNEL_NAME(dsm_detect)(const dsm_job* job)
{
    const int nt = job->alphabet.nt;
    const int symbol_bits = job->alphabet.symbol_bits;
    /* Constants let the compiler unroll the settings that radios use most. */
    if (job->rule == SUM_LOG_MAP)
        detect(job, nt, symbol_bits, SUM_LOG_MAP);
    else if (job->rule == SUM_MAX)
        detect(job, nt, symbol_bits, SUM_MAX);
    else if (nt == 4 && symbol_bits == 1)
        detect(job, 4, 1, SUM_ROUGH);
    else if (nt == 4 && symbol_bits == 2)
        detect(job, 4, 2, SUM_ROUGH);
    else if (nt == 2 && symbol_bits == 1)
        detect(job, 2, 1, SUM_ROUGH);
    else
        detect(job, nt, symbol_bits, SUM_ROUGH);
}
