/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The samples are taken as x[n] = sqrt(p[row]) R^(1/2) w[n] with white w: a neighbour shapes the
 * covariance R between the antennas, and packets raise the power p of some rows. The two are
 * estimated one after the other, and divided out. R includes the wanted signal, as it does in the
 * likelihood ratio test for a known waveform in unknown interference. That is no loss to a
 * detector, and a correlation with the result has the same distribution whatever the interference.
 * A long run of loud rows gets an R of its own, since one R for all would colour the noise of the
 * quiet ones.
 */
#include "phy/interference/normaliser.h"

#include "phy/math/matrix.h"
#include "phy/math/statistics.h"

#include <string.h>

enum { MOST_PASSES = 3, GLIMPSE = 192 };
/* The dependence that a neighbour as strong as the noise gives two antennas. */
static const float WORTH_WHITENING = 0.29f;
/* Rows are alike if none has this times the mean, and none this fraction of it. */
static const float LOUD = 2.5f;
static const float QUIET = 0.12f;
/*
 * The level is so much above the row that a fifth lie below. Rows beyond the headroom get that
 * level.
 */
static const float ABOVE_QUANTILE = 1.25f;
static const float HEADROOM = 2.5f;

static void measure(const signals* samples, size_t count, row_energies* energies)
{
    for (int antenna = 0; antenna < samples->count; antenna++)
        KERNEL(row_powers)(samples->at[antenna], count, energies->at[antenna]);
}

/* A glimpse of the samples says whether there is anything to do. */
static bool decorrelate(const signals* samples, size_t count)
{
    const int pairs = samples->count * (samples->count - 1) / 2;
    if (pairs == 0)
        return false;
    matrix covariance, whitener;
    const size_t seen = MIN(count, GLIMPSE);
    matrix_correlate(samples, seen, 0, &covariance);
    matrix_whitener(&covariance, &whitener);
    const float by_chance = 2.0f * SAMPLES_A_SYMBOL * (float)pairs / (float)seen;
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
    int odd = 0;
    for (size_t row = 0; row < rows; row++)
        odd += (powers[row] > LOUD * (float)antennas) | (powers[row] < QUIET * (float)antennas);
    return odd == 0;
}

static float level_of(const float* powers, size_t rows, int antennas)
{
    float sorted[MOST_NORMALISED_ROWS];
    memcpy(sorted, powers, rows * sizeof *powers);
    return fmaxf(quantile(sorted, rows, 0.2f), 1e-7f * (float)antennas) * ABOVE_QUANTILE;
}

static void scale_row(const signals* samples, int antenna, size_t row, float ratio,
                      row_energies* energies)
{
    const float gain = sqrtf(ratio);
    energies->at[antenna][row] *= ratio;
    for (size_t i = row * ROW_FLOATS; i < (row + 1) * ROW_FLOATS; i++)
        samples->at[antenna][i] *= gain;
}

/* A packet that could hide a whole chirp gets a null of its own, and keeps its limited energy. */
static void decorrelate_run(const signals* samples, size_t first, size_t end,
                            row_energies* energies)
{
    const signals run = signals_from(samples, (ptrdiff_t)(first * ROW_FLOATS));
    const size_t count = (end - first) * ROW_FLOATS;
    if (end - first < CHIRP_ROWS || !decorrelate(&run, count))
        return;
    for (int antenna = 0; antenna < run.count; antenna++) {
        float* own = energies->at[antenna];
        float before = 0;
        for (size_t row = first; row < end; row++)
            before += own[row] / (float)(end - first);
        KERNEL(row_powers)(run.at[antenna], count, own + first);
        for (size_t row = first; row < end; row++)
            scale_row(samples, antenna, row, before * (float)(end - first), energies);
    }
}

static void limit_rows(const signals* samples, const float* powers, size_t rows,
                       row_energies* energies)
{
    const float level = level_of(powers, rows, samples->count);
    for (size_t row = 0, first = 0; row <= rows; row++) {
        if (row < rows && powers[row] > HEADROOM * level) {
            for (int antenna = 0; antenna < samples->count; antenna++)
                scale_row(samples, antenna, row, level / powers[row], energies);
            continue;
        }
        if (row > first)
            decorrelate_run(samples, first, row, energies);
        first = row + 1;
    }
}

void normalise(const signals* samples, size_t count, row_energies* energies)
{
    const size_t rows = count / ROW_FLOATS;
    float powers[MOST_NORMALISED_ROWS];
    measure(samples, count, energies);
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        const bool alike = sum_antennas(energies, samples->count, rows, powers);
        if (!alike)
            limit_rows(samples, powers, rows, energies);
        if ((alike && pass > 0) || !decorrelate(samples, count))
            return;
        measure(samples, count, energies);
    }
}
