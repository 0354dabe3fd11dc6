/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The model is y_a[k] = sum over columns t and lags l of h_at[l] x_t[k - l] + noise, where the taps
 * of lag l are Gaussian with one power p[l] for all pairs of antennas.
 *
 * The estimate is the posterior mean, found one tap at a time by the Gauss-Seidel method. With E
 * the energy that column t sent, and r the residual, least squares for one tap alone gives
 *
 *     g = h + sum of conj(x_t[k - l]) r_a[k] / E,    with the variance N / E,
 *
 * and that is weighed against the prior. In the head the prior has mean 0, and p[l] is what the g
 * of that lag show beyond chance. Most lags get none, so their noise never enters the estimate. In
 * the payload the prior is the estimate so far.
 */
#include "phy/equaliser/taps.h"

#include "phy/math/statistics.h"

#include <volk/volk.h>

#include <string.h>

enum { MOST_SWEEPS = 10 };
/* How often an empty lag is taken for an echo. */
static const double FALSE_ECHOES = 0.01;

void taps_clear(channel_taps* taps, int antennas, int columns)
{
    taps->antennas = antennas;
    taps->columns = columns;
    memset(taps->lags, 0, sizeof taps->lags);
}

void taps_residual(const channel_taps* taps, const tap_data* data)
{
    const coopdsm_complex* terms[1 + TAP_LAGS * COOPDSM_MAX_NT];
    coopdsm_complex factors[COUNT_OF(terms)] = {1};
    for (int antenna = 0; antenna < taps->antennas; antenna++) {
        size_t n = 1;
        terms[0] = data->received.at[antenna];
        for (int i = 0; i < TAP_LAGS; i++)
            for (int t = 0; t < taps->columns && taps->lags[i].profile > 0; t++, n++) {
                terms[n] = data->sent.at[t] - (EARLIEST_LAG + i);
                factors[n] = -taps->lags[i].gains[antenna][t];
            }
        KERNEL(combine_samples)(terms, factors, n, data->count, data->residual.at[antenna]);
    }
}

/* E for each tap. It differs from lag to lag where the weights change. */
typedef struct {
    float at[TAP_LAGS][COOPDSM_MAX_NT];
} tap_energies;

/* Weighs the residual, and finds the energies. Returns the sum of the weights. */
static float begin_sweep(const tap_data* data, tap_energies* energies)
{
    signals_weigh(&data->residual, data->weights, data->count, &data->residual);
    for (int t = 0; t < data->sent.count; t++) {
        float powers[MOST_TAP_DATA + TAP_LAGS];
        volk_32fc_magnitude_squared_32f(powers, data->sent.at[t] - LATEST_LAG,
                                        (unsigned)data->count + TAP_LAGS - 1);
        for (int i = 0; i < TAP_LAGS; i++)
            volk_32f_x2_dot_prod_32f(&energies->at[i][t], powers + TAP_LAGS - 1 - i, data->weights,
                                     (unsigned)data->count);
    }
    float total = 1e-9f;
    for (size_t k = 0; k < data->count; k++)
        total += data->weights[k];
    return total;
}

static coopdsm_complex correlation(const tap_data* data, int antenna, int column, int index)
{
    return KERNEL(dot_conjugate)(data->sent.at[column] - (EARLIEST_LAG + index),
                                 data->residual.at[antenna], data->count);
}

static void set_gain(channel_taps* taps, const tap_data* data, int antenna, int column, int index,
                     coopdsm_complex gain)
{
    coopdsm_complex* old = &taps->lags[index].gains[antenna][column];
    const coopdsm_complex* sent = data->sent.at[column] - (EARLIEST_LAG + index);
    add_weighted_kernel* add = KERNEL(add_weighted);
    if (gain != *old)
        add(sent, data->weights, *old - gain, data->count, data->residual.at[antenna]);
    *old = gain;
}

typedef struct {
    tap_energies energies;
    float noises[COOPDSM_MAX_NR];
    float noise; /* their mean */
    int terms;
    float threshold;
} fit_state;

/* In a head the columns send at different times, so one lag's taps do not affect each other. */
static void fit_lag(channel_taps* taps, const tap_data* data, const fit_state* fit, int index)
{
    tap_lag* lag = &taps->lags[index];
    coopdsm_complex alone[COOPDSM_MAX_NR][COOPDSM_MAX_NT];
    float score = 0;
    float precision = 0;
    float excess = 0;
    for (int a = 0; a < taps->antennas; a++)
        for (int t = 0; t < taps->columns; t++) {
            const float energy = fit->energies.at[index][t];
            alone[a][t] =
                energy > 0 ? lag->gains[a][t] + correlation(data, a, t, index) / energy : 0;
            score += power_of(alone[a][t]) * energy / fit->noises[a];
            precision += energy / fit->noises[a];
            excess += energy > 0 ? power_of(alone[a][t]) - fit->noises[a] / energy : 0;
        }
    /* The weighted mean alone would let a quiet antenna deny a louder one its taps. */
    const float power = fmaxf((score - (float)fit->terms) / precision, excess / (float)fit->terms);
    lag->profile = score > fit->threshold ? power : 0;
    for (int t = 0; t < taps->columns; t++) {
        const float known = lag->profile * fit->energies.at[index][t];
        lag->variances[t] = lag->profile * fit->noise / (known + fit->noise);
        for (int a = 0; a < taps->antennas; a++)
            set_gain(taps, data, a, t, index, alone[a][t] * (known / (known + fit->noises[a])));
    }
}

/* Returns whether some antenna's noise has fallen by enough for another sweep. */
static bool measure_noise(const tap_data* data, float weight, fit_state* fit)
{
    const bool first = fit->noise == 0;
    bool fell = false;
    fit->noise = 0;
    for (int a = 0; a < data->residual.count; a++) {
        const float noise = energy_of(data->residual.at[a], data->count) / weight + 1e-6f;
        fell |= noise < 0.95f * fit->noises[a];
        fit->noises[a] = noise;
        fit->noise += noise / (float)data->residual.count;
    }
    return first || fell;
}

static bool is_near_echo(const channel_taps* taps, int index)
{
    for (int i = MAX(index - 1, 0); i <= MIN(index + 1, TAP_LAGS - 1); i++)
        if (taps->lags[i].profile > 0)
            return true;
    return false;
}

float taps_fit(channel_taps* taps, const tap_data* data)
{
    fit_state fit = {0};
    taps_residual(taps, data);
    const float weight = begin_sweep(data, &fit.energies);
    for (int t = 0; t < taps->columns; t++)
        fit.terms += fit.energies.at[-EARLIEST_LAG][t] > 0 ? taps->antennas : 0;
    fit.threshold = chance_threshold(MAX(fit.terms, 1), FALSE_ECHOES);
    for (int sweep = 0; sweep < MOST_SWEEPS && measure_noise(data, weight, &fit); sweep++)
        for (int i = 0; i < TAP_LAGS; i++) {
            const int index = (i - EARLIEST_LAG) % TAP_LAGS;
            /* Fainter echoes come to light as the noise falls, but most lie beside known ones. */
            if (sweep % 2 == 0 || is_near_echo(taps, index))
                fit_lag(taps, data, &fit, index);
        }
    taps_residual(taps, data);
    float degrees = 0;
    for (int i = 0; i < TAP_LAGS; i++)
        for (int t = 0; t < taps->columns && taps->lags[i].profile > 0; t++)
            degrees += 1 - taps->lags[i].variances[t] / taps->lags[i].profile;
    return degrees;
}

float taps_refine(channel_taps* taps, const channel_taps* prior, const tap_data* data, float noise)
{
    tap_energies energies = {0};
    begin_sweep(data, &energies);
    float excess = 0;
    float power = 1e-30f;
    for (int i = 0; i < TAP_LAGS; i++)
        for (int t = 0; t < taps->columns && prior->lags[i].profile > 0; t++) {
            const tap_lag* before = &prior->lags[i];
            const float energy = energies.at[i][t] + 1e-6f;
            const float expected = before->variances[t] + noise / energy;
            const float gain = before->variances[t] / expected;
            taps->lags[i].variances[t] = before->variances[t] * (1 - gain);
            for (int a = 0; a < taps->antennas; a++) {
                const coopdsm_complex surprise = taps->lags[i].gains[a][t] - before->gains[a][t] +
                                                 correlation(data, a, t, i) / energy;
                set_gain(taps, data, a, t, i, before->gains[a][t] + gain * surprise);
                /* Least squares for the ratio, with each tap weighed by its own variance. */
                const float weight = before->profile / (expected * expected);
                excess += weight * (power_of(surprise) - expected);
                power += weight * before->profile;
            }
        }
    /* That ratio has the variance 1 / power. */
    return excess / power - 1 / sqrtf(power);
}

void taps_gram(const channel_taps* taps, matrix* gram)
{
    matrix_set_diagonal(gram, taps->columns, taps->columns, 0);
    for (const tap_lag* lag = taps->lags; lag < taps->lags + TAP_LAGS; lag++)
        for (int a = 0; a < taps->antennas && lag->profile > 0; a++)
            for (int t = 0; t < taps->columns; t++)
                for (int u = 0; u < taps->columns; u++)
                    gram->at[t][u] += conjf(lag->gains[a][t]) * lag->gains[a][u];
}

float taps_delay_spread(const channel_taps* taps)
{
    float moments[3] = {1e-30f};
    for (int i = 0; i < TAP_LAGS; i++) {
        const float lag = (float)(EARLIEST_LAG + i);
        moments[0] += taps->lags[i].profile;
        moments[1] += taps->lags[i].profile * lag;
        moments[2] += taps->lags[i].profile * lag * lag;
    }
    const float mean = moments[1] / moments[0];
    return sqrtf(fmaxf(moments[2] / moments[0] - mean * mean, 0));
}
