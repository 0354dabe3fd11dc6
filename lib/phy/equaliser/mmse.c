/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The model is y = H * x + n, with white noise of variance N. Given a Gaussian prior on the
 * symbols, with the means x0 and the covariance V, the linear MMSE filter is
 *
 *     Z(f) = H(f)^H (N I + H(f) V H(f)^H)^-1,    u = Z * (y - H * x0),    A = mean of Z(f) H(f).
 *
 * Taking each symbol's own prior out again leaves the likelihood exp(2 Re(x^H b) - x^H J x), with
 *
 *     J = (I - A V)^-1 A,    b = (I - A V)^-1 u + J x0.
 *
 * Real symbols reach sqrt(2) Re y and sqrt(2) Im y through real taps, as if there were twice as
 * many antennas. The same equations then give 2 J and 2 b, with half the interference.
 */
#include "phy/equaliser/mmse.h"

/*
 * A neighbour's error is a jump to another point, not Gaussian noise. At an even chance, the jump
 * has four times the variance, and it is the jump that does the harm.
 */
static const float JUMP = 4;

void mmse_start(linear_stage* filter, arena* memory, int antennas, int columns)
{
    filter->spectra = signals_new(memory, 2 * antennas, 0, WINDOW);
    filter->filtered = signals_new(memory, columns, 0, WINDOW);
    filter->responses =
        ARENA_NEW(memory, coopdsm_complex, (size_t)(2 * antennas * columns) * WINDOW);
}

/* From the spectrum of z to those of sqrt(2) Re z and sqrt(2) Im z, at the positive frequencies. */
static void split_spectrum(coopdsm_complex* spectrum, coopdsm_complex* imaginary)
{
    for (int f = 0; f < WINDOW / 2; f++) {
        const coopdsm_complex mirrored = conjf(spectrum[(WINDOW - f) % WINDOW]);
        imaginary[f] = (spectrum[f] - mirrored) * complex_of(0, -(float)M_SQRT1_2);
        spectrum[f] = (spectrum[f] + mirrored) * (float)M_SQRT1_2;
    }
}

void mmse_set_channel(linear_stage* filter, const channel_taps* taps, bool real)
{
    filter->real = real;
    _Alignas(ROW_BYTES) coopdsm_complex response[WINDOW] = {0};
    for (int a = 0; a < taps->antennas; a++)
        for (int t = 0; t < taps->columns; t++) {
            coopdsm_complex* spectrum = filter->responses + (a * taps->columns + t) * WINDOW;
            for (int i = 0; i < TAP_LAGS; i++)
                response[(WINDOW + EARLIEST_LAG + i) % WINDOW] = taps->lags[i].gains[a][t];
            fft_forward(response, spectrum);
            if (real)
                split_spectrum(spectrum, spectrum + taps->antennas * taps->columns * WINDOW);
        }
}

static void rotate_rows(const symbol_window* window, bool undo, coopdsm_complex* symbols)
{
    for (size_t row = 0; row < WINDOW; row += ROW_FLOATS) {
        const coopdsm_complex own = window->phasors[row / ROW_FLOATS][0];
        const coopdsm_complex phasor = undo ? conjf(own) : own;
        for (size_t k = row; k < row + ROW_FLOATS; k++)
            symbols[k] *= phasor;
    }
}

/* Leaves WINDOW u in the window's pulls, and returns WINDOW A in `gain`. */
static void apply(linear_stage* filter, const signals* residual, float noise, symbol_window* window,
                  matrix* gain)
{
    const int antennas = residual->count;
    const int columns = filter->filtered.count;
    for (int a = 0; a < antennas; a++) {
        if (filter->real)
            rotate_rows(window, true, residual->at[a]);
        fft_forward(residual->at[a], filter->spectra.at[a]);
        if (filter->real)
            split_spectrum(filter->spectra.at[a], filter->spectra.at[antennas + a]);
    }
    const mmse_job job = {.antennas = filter->real ? 2 * antennas : antennas,
                          .columns = columns,
                          .count = filter->real ? WINDOW / 2 : WINDOW,
                          .stride = WINDOW,
                          .noise = noise,
                          .covariance = window->prior_covariance.at,
                          .channel = filter->responses,
                          .in = signals_read(&filter->spectra),
                          .out = filter->filtered.at};
    gain->rows = gain->columns = columns;
    KERNEL(mmse_filter)(&job, gain->at);
    for (int t = 0; t < columns; t++) {
        coopdsm_complex* spectrum = filter->filtered.at[t];
        for (int f = WINDOW / 2; f < WINDOW && filter->real; f++)
            spectrum[f] = f > WINDOW / 2 ? conjf(spectrum[WINDOW - f]) : crealf(spectrum[f - 1]);
        for (int u = 0; u < columns && filter->real; u++)
            gain->at[t][u] = 2 * crealf(gain->at[t][u]);
        fft_backward(spectrum, window->pulls.at[t]);
        if (filter->real)
            rotate_rows(window, false, window->pulls.at[t]);
    }
}

/*
 * The filter takes every symbol to be as certain as the mean. A neighbour d symbols away whose
 * variance is c higher adds c w[d] / antennas to the error of an estimate, where w is the
 * autocorrelation of the profile. Without this, a few wrong symbols would confirm each other.
 */
static void find_trust(const channel_taps* taps, symbol_window* window, float* trust)
{
    float overlaps[TAP_LAGS] = {0};
    float total = 1e-15f;
    for (int i = 0; i < TAP_LAGS; i++) {
        total += taps->lags[i].profile;
        for (int d = 1; d <= i; d++)
            overlaps[d] += taps->lags[i].profile * taps->lags[i - d].profile;
    }
    const float precision = matrix_trace(&window->precision) / (float)taps->columns;
    const float assumed = matrix_trace(&window->prior_covariance);
    float excess[WINDOW + 2 * TAP_LAGS] = {0};
    for (int k = 0; k < WINDOW; k++)
        excess[TAP_LAGS + k] = window->variances[k] - assumed;
    float added[WINDOW] = {0};
    for (int d = 1; d < TAP_LAGS; d++) {
        const float weight =
            overlaps[d] / (total * total) * precision / (float)taps->antennas * JUMP;
        for (int k = 0; k < WINDOW && weight > 1e-3f; k++)
            added[k] += weight * (excess[TAP_LAGS + k - d] + excess[TAP_LAGS + k + d]);
    }
    for (int k = 0; k < WINDOW; k++) {
        trust[k] = 1 / (1 + MAX(added[k], 0));
        window->trust[k] = window->reliabilities[k] * trust[k];
    }
}

/* (I - A V)^-1 = I + A (V^-1 - A)^-1, where V^-1 - A is positive definite. `gain` is WINDOW A. */
static void find_unbiaser(const matrix* gain, const matrix* covariance, matrix* unbiaser)
{
    matrix_invert_positive(covariance, unbiaser);
    matrix_add(unbiaser, -1.0f / WINDOW, gain);
    matrix_invert_positive(unbiaser, unbiaser);
    matrix_multiply(gain, unbiaser, unbiaser);
    matrix_scale(unbiaser, 1.0f / WINDOW, 1);
}

void mmse_run(linear_stage* filter, const signals* residual, const channel_taps* taps, float noise,
              symbol_window* window)
{
    matrix gain, inverse;
    apply(filter, residual, noise, window, &gain);
    find_unbiaser(&gain, &window->prior_covariance, &inverse);
    matrix_scale(&inverse, (filter->real ? 0.5f : 1) / WINDOW, 0);
    matrix_multiply(&inverse, &gain, &window->precision);
    matrix_apply(&inverse, &window->pulls, WINDOW, &window->evidence);
    matrix_apply(&window->precision, &window->priors, WINDOW, &window->pulls);
    add_weighted_kernel* add = KERNEL(add_weighted);
    for (int t = 0; t < taps->columns; t++)
        add(window->pulls.at[t], window->reliabilities, 1, WINDOW, window->evidence.at[t]);
    float trust[WINDOW];
    find_trust(taps, window, trust);
    signals_weigh(&window->evidence, trust, WINDOW, &window->evidence);
}
