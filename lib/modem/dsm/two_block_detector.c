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

/* Of the power of a 16-QAM symbol. */
static const float RING_VARIANCE = 0.32f;
/*
 * With this share of noise on one antenna, twice the noise puts 16-QAM's neighbours 4.5 deviations
 * apart.
 */
static const float RELIABLE_NOISE = 0.02f;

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

static float least_squared_distance(const modem_spec* spec)
{
    float least = INFINITY;
    for (int label = 1; label < 1 << spec->symbol_bits; label++)
        least = MIN(least, power_of(spec->points[label] - spec->points[0]));
    return least;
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
    job.typical_llr =
        job.scale * d->power * (float)d->spec.nr * least_squared_distance(&d->spec) / 2;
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

/* From the mean of P^2 - (P - N0)^2, which is what dsm_gram_variance measures. */
static float noise_fraction_from(frame_levels levels)
{
    const float variance = levels.power > 1e-15f ? levels.moment / levels.power / levels.power : 1;
    return variance / (1 + sqrtf(fmaxf(1 - variance, 0)));
}

/* Over several frames, the signal's power is that of H's distribution, as if both were given. */
static void estimate_from_history(detector* d, frame_levels own)
{
    const frame_levels mean = noise_history_add(&d->history, own);
    const float fraction = fminf(fmaxf(noise_fraction_from(mean), NOISE_FLOOR), 0.95f);
    const float noise = fraction * mean.power;
    const float expected = noise * fmaxf(2 * own.power - noise, noise);
    if (noise_is_plausible(own.moment, expected, d->blocks * (size_t)d->spec.nr)) {
        d->observation.noise = noise;
        d->observation.signal = mean.power - noise;
    }
}

static void estimate_psk(detector* d)
{
    const float variance = d->power > 1e-30f ? KERNEL(dsm_gram_variance)(&d->frame, d->power) : 1;
    set_noise_fraction(d, noise_fraction_from((frame_levels){1, variance}));
    if (d->history.length > 0 && d->given_noise == 0)
        estimate_from_history(d, (frame_levels){d->power, variance * d->power * d->power});
}

/*
 * What decisions leave over is the noise while they are right, but too little once the noise
 * reaches the spacing of the points. Then the moment counts, from which the rings' mean share is
 * taken out. That share varies with H, so the moment may raise the estimate only as far as
 * decisions can err.
 */
static void estimate_qam(detector* d)
{
    enum { ROUNDS = 3, BLOCKS = 128 };
    const float power = MAX(d->power, 1e-30f);
    const float nr = (float)d->spec.nr;
    float left = 0.02f;
    for (int round = 0; round < ROUNDS; round++) {
        set_noise_fraction(d, left);
        dsm_job job = job_of(d);
        job.frame.blocks = MIN(d->blocks, BLOCKS);
        KERNEL(dsm_track_rings)(&job, &left);
        left /= power;
    }
    const float rings = RING_VARIANCE * (1 + 1 / nr);
    const float variance = (KERNEL(dsm_gram_variance)(&d->frame, power) - rings) / (1 - rings);
    const float most = left * (1 + left / (RELIABLE_NOISE * nr));
    set_noise_fraction(d,
                       fmaxf(left, fminf(noise_fraction_from((frame_levels){1, variance}), most)));
    if (d->history.length == 0 || d->given_noise > 0)
        return;
    const float own = d->observation.noise;
    const frame_levels mean = noise_history_add(&d->history, (frame_levels){d->power, own});
    if (noise_is_plausible(own, mean.moment, d->blocks * (size_t)d->spec.nr)) {
        d->observation.noise = mean.moment;
        d->observation.signal = mean.power - mean.moment;
    }
}

/*
 * A faint slot's power says little of its signal. So the signal that was given, about which a fade
 * scatters, and the one that is measured are each weighed by the other's variance.
 */
static void blend_given_signal(detector* d, float given)
{
    const double larger = MAX(given, d->observation.signal);
    const double of_given = larger * larger;
    const double of_measured = (double)d->power * d->power / (double)(d->blocks + 1);
    const double measured = MAX(d->power - d->observation.noise, 0);
    const double signal = (measured * of_given + given * of_measured) / (of_given + of_measured);
    if (signal > 0 && isfinite(signal))
        d->observation.signal = (float)signal;
}

void dsm_observe(detector* d)
{
    const float given_signal = d->observation.signal;
    d->power = KERNEL(dsm_split)(d->observation.antennas, &d->frame);
    if (!(d->observation.noise > 0) || d->always_estimates)
        (d->spec.qam ? estimate_qam : estimate_psk)(d);
    if (d->always_estimates && d->given_noise > 0)
        blend_given_signal(d, given_signal);
    if (d->spec.qam) {
        const dsm_job job = job_of(d);
        KERNEL(dsm_track_rings)(&job, NULL);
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
