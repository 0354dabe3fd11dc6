/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The two-block detector of differential spatial modulation.
 *
 * Model: Y_k = H S_k + N_k with S_k = S_(k-1) X_k. H is unknown, Gaussian with the power P an
 * entry, and the same in both blocks. Averaging over H gives, up to a constant, ln p(Y_k, Y_(k-1) |
 * X) = c sum_t Re(G[t][p(t)] s_t), with G = Y_k^H Y_(k-1) and c = 2 P / (N0 (2 P + N0)). X sends
 * s_t in slot t, from the antenna that slot p(t) of the block before used.
 */
#include "modem/detector.h"
#include "modem/dsm/qam_rings.h"

#include <string.h>

coopdsm_status dsm_detector_init(detector* d, arena* memory)
{
    const modem_spec* spec = &d->spec;
    const dsm_alphabet alphabet = modem_dsm_alphabet(spec);
    const size_t pitch = (divide_up(d->blocks + 1 + ROW_FLOATS, ROW_FLOATS) | 1) * ROW_FLOATS;
    d->frame = (dsm_frame){spec->nt, spec->nr, d->blocks, pitch,
                           ARENA_NEW(memory, float, 2 * pitch * (size_t)(spec->nt * spec->nr))};
    d->scratch = arena_allocate(memory, dsm_scratch_rows(&alphabet), ROW_BYTES);
    if (spec->qam)
        d->rings = ARENA_NEW(memory, float, pitch* QAM_RINGS*(size_t)spec->nt);
    return arena_status(memory);
}

static dsm_job job_of(const detector* d)
{
    const double noise = d->observation.noise;
    const double signal = d->observation.signal;
    dsm_job job = {.alphabet = modem_dsm_alphabet(&d->spec),
                   .frame = d->frame,
                   .scale = (float)(2 * signal / (noise * (2 * signal + noise))),
                   .rings = d->rings,
                   .scratch = d->scratch};
    if (d->spec.qam)
        qam_weigh(d->spec.nr, noise, signal, job.weights);
    return job;
}

static void set_noise_fraction(detector* d, float fraction)
{
    const float power = MAX(d->power, 1e-30f);
    fraction =
        fmaxf(fminf(fmaxf(fraction, NOISE_FLOOR), 0.95f), fminf(d->given_noise / power, 0.99f));
    d->observation.noise = fraction * power;
    d->observation.signal = (1 - fraction) * power;
}

static void estimate_psk(detector* d)
{
    const float variance = d->power > 1e-30f ? KERNEL(dsm_gram_variance)(&d->frame, d->power) : 1;
    set_noise_fraction(d, variance / (1 + sqrtf(fmaxf(1 - variance, 0))));
}

/* QAM's amplitudes upset the moments, so the noise is what decisions leave over. */
static void estimate_qam(detector* d)
{
    enum { ROUNDS = 3, BLOCKS = 128 };
    set_noise_fraction(d, 0.02f);
    for (int round = 0; round < ROUNDS; round++) {
        dsm_job job = job_of(d);
        job.frame.blocks = MIN(d->blocks, BLOCKS);
        set_noise_fraction(d, qam_track_rings(&job, d->rings) / MAX(d->power, 1e-30f));
    }
}

void dsm_observe(detector* d)
{
    d->power = KERNEL(dsm_split)(d->observation.antennas, &d->frame);
    if (!(d->observation.noise > 0) || d->always_estimates)
        (d->spec.qam ? estimate_qam : estimate_psk)(d);
    if (d->spec.qam) {
        const dsm_job job = job_of(d);
        qam_track_rings(&job, d->rings);
    }
}

void dsm_llrs(detector* d, const bit_span* span, summing rule)
{
    dsm_job job = job_of(d);
    job.span = *span;
    job.rule = rule;
    KERNEL(dsm_detect)(&job);
}

/* Extends `count` labels by one slot's symbol, in place. */
static void add_slot(const dsm_job* job, coopdsm_complex match, size_t count, float* labels)
{
    const size_t points = (size_t)1 << job->alphabet.symbol_bits;
    for (size_t prefix = count; prefix-- > 0;) {
        const float so_far = labels[prefix];
        for (size_t s = 0; s < points; s++) {
            const float sum = so_far + job->scale * crealf(match * job->alphabet.points[s]);
            labels[prefix * points + s] = fabsf(sum) < DETECTOR_LIMIT ? sum : 0;
        }
    }
}

void dsm_metrics(const detector* d, float* metrics)
{
    const dsm_job job = job_of(d);
    const int nt = d->spec.nt;
    for (size_t block = 0; block < d->blocks; block++)
        for (size_t rank = 0; rank < (size_t)1 << d->spec.index_bits; rank++) {
            size_t count = 1;
            metrics[0] = 0;
            for (int t = 0; t < nt; t++, count <<= d->spec.symbol_bits) {
                const int from = d->spec.permutations[rank * (size_t)nt + (size_t)t];
                add_slot(&job, dsm_frame_match(&d->frame, t, block + 1, from, block), count,
                         metrics);
            }
            metrics += count;
        }
}
