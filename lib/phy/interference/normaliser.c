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

#include <string.h>

enum { MOST_PASSES = 3, GLIMPSE = 192, LEVEL_STEPS = 24 };
/* The dependence that a neighbour as strong as the noise gives two antennas. */
static const float WORTH_WHITENING = 0.29f;
/* With hits on half of the rows or fewer, some row has this times the mean. */
static const float STANDS_OUT = 1.9f;
/* Rows are limited to this times the level. */
static const float HEADROOM = 2;

static void measure(const signals* samples, size_t count, row_energies* energies)
{
    for (int antenna = 0; antenna < samples->count; antenna++)
        KERNEL(row_powers)(samples->at[antenna], count, energies->at[antenna]);
}

/* Where the rows are alike, a glimpse of the samples says whether there is anything to do. */
static bool decorrelate(const signals* samples, size_t count, bool alike)
{
    const int pairs = samples->count * (samples->count - 1) / 2;
    if (pairs == 0)
        return false;
    matrix covariance, whitener;
    const size_t seen = alike ? GLIMPSE : count;
    matrix_correlate(samples, seen, 0, &covariance);
    matrix_whitener(&covariance, &whitener);
    const float by_chance = 2.0f * SAMPLES_A_SYMBOL * (float)pairs / GLIMPSE;
    if (!(matrix_dependence(&covariance, &whitener) > WORTH_WHITENING + by_chance))
        return false;
    if (seen < count) {
        matrix_correlate(samples, count, 0, &covariance);
        matrix_whitener(&covariance, &whitener);
    }
    matrix_apply(&whitener, samples, count, samples);
    return true;
}

/* Each antenna counts alike. Returns whether no row stands out from the mean. */
static bool sum_antennas(const row_energies* energies, int antennas, size_t rows, float* powers)
{
    memset(powers, 0, rows * sizeof *powers);
    for (int antenna = 0; antenna < antennas; antenna++) {
        float total = 1e-30f;
        for (size_t row = 0; row < rows; row++)
            total += energies->at[antenna][row];
        const float scale = (float)rows / total;
        for (size_t row = 0; row < rows; row++)
            powers[row] += energies->at[antenna][row] * scale;
    }
    int loud = 0;
    for (size_t row = 0; row < rows; row++)
        loud += powers[row] > STANDS_OUT * (float)antennas;
    return loud == 0;
}

/* The level is the mean of the limited rows. Returns the fraction of the energy that is left. */
static float limit_rows(const signals* samples, const float* powers, size_t rows,
                        row_energies* energies)
{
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
    const size_t rows = count / ROW_FLOATS;
    float powers[MOST_NORMALISED_ROWS];
    measure(samples, count, energies);
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        bool alike = sum_antennas(energies, samples->count, rows, powers);
        if (decorrelate(samples, count, alike)) {
            measure(samples, count, energies);
            alike = sum_antennas(energies, samples->count, rows, powers);
        }
        if (alike || limit_rows(samples, powers, rows, energies) > 0.75f || samples->count == 1)
            return;
    }
}
