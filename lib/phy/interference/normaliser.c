/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The samples are taken as x[n] = sqrt(p[row]) R^(1/2) w[n] with white w: a neighbour shapes the
 * covariance R between the antennas, and packets raise the power p of some rows. The two are
 * estimated in turn, and divided out. R includes the wanted signal, as it does in the likelihood
 * ratio test for a known waveform in unknown interference. That is no loss to a detector, and a
 * correlation with the result has the same distribution whatever the interference.
 */
#include "phy/interference/normaliser.h"

#include "phy/math/matrix.h"

enum { MOST_PASSES = 3, GLIMPSE = 192, LEVEL_STEPS = 24 };
/* The dependence that a neighbour as strong as the noise gives two antennas. */
static const float WORTH_WHITENING = 0.29f;
/* Rows are limited to this times the level. */
static const float HEADROOM = 2;

static void measure(const signals* samples, size_t count, row_energies* energies)
{
    for (int antenna = 0; antenna < samples->count; antenna++)
        KERNEL(row_powers)(samples->at[antenna], count, energies->at[antenna]);
}

/* A glimpse of the samples says whether there is anything to do. */
static void decorrelate(const signals* samples, size_t count)
{
    const int pairs = samples->count * (samples->count - 1) / 2;
    if (pairs == 0)
        return;
    matrix covariance, whitener;
    matrix_correlate(samples, GLIMPSE, 0, &covariance);
    matrix_whitener(&covariance, &whitener);
    const float by_chance = 2.0f * SAMPLES_A_SYMBOL * (float)pairs / GLIMPSE;
    if (!(matrix_dependence(&covariance, &whitener) > WORTH_WHITENING + by_chance))
        return;
    matrix_correlate(samples, count, 0, &covariance);
    matrix_whitener(&covariance, &whitener);
    matrix_apply(&whitener, samples, count, samples);
}

/* Each antenna counts alike, and the mean over the rows is 1 an antenna at most. */
static void sum_antennas(const row_energies* energies, int antennas, size_t rows, float* powers)
{
    for (int antenna = 0; antenna < antennas; antenna++) {
        float total = 1e-30f;
        for (size_t row = 0; row < rows; row++)
            total += energies->at[antenna][row];
        const float scale = (float)rows / total;
        for (size_t row = 0; row < rows; row++)
            powers[row] += energies->at[antenna][row] * scale;
    }
}

/* The level is the mean of the limited rows. Returns the fraction of the energy that is left. */
static float limit_rows(const signals* samples, size_t rows, row_energies* energies)
{
    float powers[MOST_NORMALISED_ROWS] = {0};
    sum_antennas(energies, samples->count, rows, powers);
    float mean = 0;
    float level = INFINITY;
    for (int step = 0; step < LEVEL_STEPS; step++) {
        const float before = level;
        float sum = 0;
        for (size_t row = 0; row < rows; row++)
            sum += MIN(powers[row], HEADROOM * before);
        level = sum / (float)rows;
        mean = step ? mean : level;
        if (!(level < 0.95f * before))
            break;
    }
    for (size_t row = 0; row < rows; row++) {
        if (!(powers[row] > HEADROOM * level))
            continue;
        const float ratio = level / powers[row];
        const float gain = sqrtf(ratio);
        for (int antenna = 0; antenna < samples->count; antenna++) {
            energies->at[antenna][row] *= ratio;
            for (size_t i = row * ROW_FLOATS; i < (row + 1) * ROW_FLOATS; i++)
                samples->at[antenna][i] *= gain;
        }
    }
    return mean > 0 ? level / mean : 1;
}

void normalise(const signals* samples, size_t count, row_energies* energies)
{
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        decorrelate(samples, count);
        measure(samples, count, energies);
        if (limit_rows(samples, count / ROW_FLOATS, energies) > 0.75f || samples->count == 1)
            return;
    }
}
