/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Over a ring of radius r, the likelihood exp(2 Re(x* b)) has the mean I0(z), with z = 2 r |b|. The
 * mean of x under it is r I1(z) / I0(z), in the direction of b. With s = sqrt(z^2 + 9/4),
 *
 *     I1(z) / I0(z) = z / (s + 1/2),    I0(z) = c e^s / sqrt(s + 1/2)
 *
 * hold to within 5 % and 12 %. The first is the slope of the second's logarithm, as it must be, and
 * has the right limits for small and large z.
 */
#include "phy/equaliser/rings.h"

#include "base/numbers.h"

/* Keeps products of the chances from being subnormal. */
static const float LEAST_METRIC = -25;

static void decide_symbol(const posterior_job* job, size_t k)
{
    float metrics[MOST_RINGS], roots[MOST_RINGS];
    float best = LOG_ZERO;
    for (size_t i = 0; i < job->count; i++) {
        const symbol_candidate* x = &job->candidates[i];
        roots[i] =
            sqrtf(4 * power_of(x->values[0]) * power_of(job->evidence[x->columns[0]][k]) + 2.25f);
        metrics[i] = roots[i] - job->reliabilities[k] * x->energy + x->log_prior;
        best = MAX(best, metrics[i]);
    }
    float chances[COOPDSM_MAX_NT] = {0}, powers[COOPDSM_MAX_NT] = {0}, gains[COOPDSM_MAX_NT] = {0};
    float total = 1e-30f;
    for (size_t i = 0; i < job->count; i++) {
        const symbol_candidate* x = &job->candidates[i];
        const float inverse = 1 / (roots[i] + 0.5f);
        const float chance = expf(MAX(metrics[i] - best, LEAST_METRIC)) * sqrtf(inverse);
        total += chance;
        chances[x->columns[0]] += chance;
        powers[x->columns[0]] += chance * power_of(x->values[0]);
        gains[x->columns[0]] += chance * power_of(x->values[0]) * 2 * inverse;
    }
    for (size_t t = 0; t < (size_t)job->columns; t++) {
        job->means[t][k] = job->evidence[t][k] * (gains[t] / total);
        job->powers[t * job->stride + k] = powers[t] / total;
        job->chances[t * job->stride + k] = chances[t] / total;
    }
}

void ring_posterior(const posterior_job* job)
{
    for (size_t k = 0; k < ROW_FLOATS; k++)
        decide_symbol(job, k);
}
