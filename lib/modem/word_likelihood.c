/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/word_likelihood.h"

static double coherent_likelihood(const detector* d, coopdsm_complex* const* sent)
{
    const coopdsm_observation* heard = &d->observation;
    const size_t nt = (size_t)d->spec.nt;
    const size_t stride = heard->channel_count > 1 ? nt * (size_t)d->spec.nr : 0;
    double distance = 0;
    for (size_t time = 0; time < modem_symbols(&d->spec, d->bits); time++) {
        size_t n = 0;
        while (n + 1 < nt && sent[n][time] == 0)
            n++;
        const coopdsm_complex* column = heard->channel + time * stride + n;
        for (size_t r = 0; r < (size_t)d->spec.nr; r++)
            distance += power_of(heard->antennas[r][time] - column[r * nt] * sent[n][time]);
    }
    return -distance / heard->noise;
}

/* What is known of one column of H, under each drift. Powers are in units of P. */
typedef struct {
    float real[DETECTOR_MAX_NR][DRIFTS];
    float imaginary[DETECTOR_MAX_NR][DRIFTS];
    float variance[DRIFTS];
} column_filter;

/* The samples, divided by their symbol, are h in noise of this variance. */
static void filter_column(column_filter* f, const coopdsm_complex* samples, int nr, float noise,
                          double* scores)
{
    float gains[DRIFTS];
    float decays[DRIFTS];
    float errors[DRIFTS] = {0};
    for (int i = 0; i < DRIFTS; i++) {
        gains[i] = f->variance[i] / (f->variance[i] + noise);
        decays[i] = sqrtf(1 - DRIFT[i]);
    }
    for (int r = 0; r < nr; r++)
        for (int i = 0; i < DRIFTS; i++) {
            const float real = crealf(samples[r]) - f->real[r][i];
            const float imaginary = cimagf(samples[r]) - f->imaginary[r][i];
            errors[i] += real * real + imaginary * imaginary;
            f->real[r][i] = (f->real[r][i] + gains[i] * real) * decays[i];
            f->imaginary[r][i] = (f->imaginary[r][i] + gains[i] * imaginary) * decays[i];
        }
    for (int i = 0; i < DRIFTS; i++) {
        scores[i] -=
            errors[i] / (f->variance[i] + noise) + (float)nr * logf(1 + f->variance[i] / noise);
        f->variance[i] = gains[i] * noise * (1 - DRIFT[i]) + DRIFT[i];
    }
}

static double dsm_likelihood(const detector* d, coopdsm_complex* const* sent)
{
    const size_t nt = (size_t)d->spec.nt;
    const float scale = 1 / sqrtf(d->observation.signal);
    const float noise = fmaxf(d->observation.noise / d->observation.signal, NOISE_FLOOR);
    double scores[DRIFTS] = {0};
    for (size_t n = 0; n < nt; n++) {
        column_filter filter = {.variance = {1, 1, 1, 1, 1, 1, 1, 1}};
        for (size_t time = 0; time < (d->blocks + 1) * nt; time++) {
            const float power = power_of(sent[n][time]);
            if (power == 0)
                continue;
            coopdsm_complex samples[DETECTOR_MAX_NR];
            for (int r = 0; r < d->spec.nr; r++)
                samples[r] = dsm_frame_sample(&d->frame, (int)(time % nt), r, time / nt) *
                             (conjf(sent[n][time]) * (scale / power));
            filter_column(&filter, samples, d->spec.nr, noise / power, scores);
        }
    }
    double sum = scores[0];
    for (int i = 1; i < DRIFTS; i++)
        sum = fmax(sum, scores[i]) + log1p(exp(-fabs(sum - scores[i])));
    return sum;
}

double word_likelihood(const detector* d, coopdsm_complex* const* sent)
{
    return d->spec.kind == MODEM_DSM ? dsm_likelihood(d, sent) : coherent_likelihood(d, sent);
}
