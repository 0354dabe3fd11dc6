/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The likelihood exp(2 Re(x^H b) - x^H J x) is that of a flat channel F = J^(1/2) with white noise,
 * on which y = J^(-1/2) b was received. So every detector works on y as it is, DSM's too. The
 * Hermitian root changes little from step to step, which a differential detector needs.
 *
 * y has a part for each transmit antenna, and a detector takes one for each receive antenna, or two
 * if they are real. Where it takes more, the others stay empty, or get noise alone, as on a flat
 * channel, for a detector that measures the noise. Where it takes fewer, y is projected on J's
 * largest eigenvectors. If that would lose much, the posterior means are sent through a fixed
 * matrix instead, which keeps all symbols apart.
 */
#include "phy/equaliser/flattener.h"

#include "base/splitmix.h"

enum { NOISE_TABLE = 4096 };
/* The fraction of the energy that a projection must keep. */
static const float ENOUGH = 0.8f;
/* The posterior means are never taken for better than 20 dB. */
static const float MOST_CERTAIN = 0.99f;

void flattener_start(channel_flattener* flattener, arena* memory, int antennas)
{
    flattener->flat = signals_new(memory, antennas, 0, WINDOW_STEP);
    flattener->parts = signals_new(memory, 2 * antennas, 0, WINDOW_STEP);
    flattener->noise = ARENA_NEW(memory, coopdsm_complex, NOISE_TABLE);
    uint64_t seed = 0;
    for (size_t i = 0; i < NOISE_TABLE && flattener->noise; i++) {
        const double uniform = ((double)(splitmix_next(&seed) >> 11) + 0.5) * 0x1p-53;
        flattener->noise[i] = (coopdsm_complex)(sqrt(-log(uniform)) *
                                                phasor_of((double)splitmix_next(&seed) * 0x1p-64));
    }
}

void flattener_begin(channel_flattener* flattener, float snr)
{
    flattener->gain = 1 / sqrtf(snr);
    flattener->seed = 0;
    flattener->written = 0;
    flattener->signal_sum = flattener->noise_sum = 0;
}

/* Columns of unit modulus, whose multiples by the points of a circle of `phases` all differ. */
static void set_harmonics(matrix* m, int rows, int columns, int phases)
{
    matrix_set_diagonal(m, rows, columns, 0);
    for (int a = 0; a < rows; a++)
        for (int t = 0; t < columns; t++)
            m->at[a][t] = (coopdsm_complex)phasor_of(t * (a + 1.0 / phases) / columns);
}

/* Its columns are orthonormal, for real parts in the real sense. */
static void choose_packing(matrix* packing, int antennas, const symbol_alphabet* alphabet)
{
    matrix_set_diagonal(packing, antennas, alphabet->real ? 2 * antennas : antennas, 1);
    for (int a = 0; a < antennas && alphabet->real; a++)
        packing->at[a][antennas + a] = I;
    if (alphabet->real && alphabet->columns > antennas) {
        set_harmonics(packing, antennas, 2 * antennas, 2);
        matrix_scale(packing, 1 / sqrtf((float)antennas), 0);
    }
}

static void choose_projection(channel_flattener* flattener, const eigensystem* precision,
                              const symbol_alphabet* alphabet)
{
    choose_packing(&flattener->packing, flattener->flat.count, alphabet);
    const int parts = flattener->packing.columns;
    matrix* projection = &flattener->projection;
    matrix_set_diagonal(projection, parts, alphabet->columns, 1);
    float total = 0;
    float kept = 0;
    for (int t = 0; t < alphabet->columns; t++) {
        total += precision->values[t];
        kept += t < parts ? precision->values[t] : 0;
        for (int part = 0; part < parts && parts < alphabet->columns; part++)
            projection->at[part][t] = conjf(precision->vectors.at[t][part]);
    }
    flattener->from_means = kept < ENOUGH * total;
    if (flattener->from_means)
        set_harmonics(projection, flattener->flat.count, alphabet->columns, alphabet->phases);
}

static void fill_with_noise(channel_flattener* flattener, const symbol_window* window,
                            coopdsm_complex* part)
{
    const coopdsm_complex* noise =
        flattener->noise + splitmix_below(&flattener->seed, NOISE_TABLE - WINDOW_STEP);
    for (size_t i = 0, k = WINDOW_PAST; i < WINDOW_STEP; i++, k++)
        part[i] = (window->alphabet->real ? crealf(noise[i]) * window->phasors[k / ROW_FLOATS][0]
                                          : noise[i]) *
                  (flattener->gain * window->trust[k]);
}

/* Each fills in the flat symbols and their channel, and returns their noise. */
static float from_evidence(channel_flattener* flattener, const symbol_window* window,
                           const eigensystem* precision, matrix* channel)
{
    const int columns = window->evidence.count;
    float roots[COOPDSM_MAX_NT] = {0}, inverses[COOPDSM_MAX_NT] = {0};
    for (int t = 0; t < columns; t++) {
        const float root = sqrtf(fmaxf(precision->values[t], 1e-5f * precision->values[0]) + 1e-9f);
        roots[t] = root * flattener->gain;
        inverses[t] = flattener->gain / root;
    }
    matrix filter;
    eigensystem_compose(precision, roots, channel);
    eigensystem_compose(precision, inverses, &filter);
    matrix_multiply(&flattener->projection, channel, channel);
    matrix_multiply(&flattener->packing, channel, channel);
    matrix_multiply(&flattener->projection, &filter, &filter);
    const signals evidence = signals_from(&window->evidence, WINDOW_PAST);
    matrix_apply(&filter, &evidence, WINDOW_STEP, &flattener->parts);
    for (int part = columns; part < filter.rows && window->alphabet->estimates_noise; part++)
        fill_with_noise(flattener, window, flattener->parts.at[part]);
    matrix_apply(&flattener->packing, &flattener->parts, WINDOW_STEP, &flattener->flat);
    return flattener->gain * flattener->gain;
}

/* A posterior mean is c x plus an error of the variance c (1 - c) E|x|^2, with c its own power. */
static float from_means(channel_flattener* flattener, const symbol_window* window, matrix* channel)
{
    const float power = window->alphabet->power;
    const float certainty =
        fmaxf(fminf(1 - matrix_trace(&window->covariance) / (power * (float)window->means.count),
                    MOST_CERTAIN),
              0.01f);
    const signals means = signals_from(&window->means, WINDOW_PAST);
    matrix_apply(&flattener->projection, &means, WINDOW_STEP, &flattener->flat);
    *channel = flattener->projection;
    matrix_scale(channel, certainty, 0);
    return certainty * (1 - certainty) * power * (float)means.count;
}

/* With the fraction r of its energy, a symbol is r F x and noise of the variance r. */
static void write_symbol(channel_flattener* flattener, const burst_equaliser* equaliser, size_t k,
                         const matrix* flat, const signals* symbols, coopdsm_complex* channel)
{
    const symbol_window* window = &equaliser->window;
    const bool coherent = equaliser->layout.columns > 0;
    const float root = coherent ? sqrtf(fmaxf(window->trust[k], 1e-4f)) : 1;
    const float scale = equaliser->signs[k] / (flattener->from_means ? 1 : root);
    const coopdsm_complex* phasors = window->phasors[k / ROW_FLOATS];
    /* Real symbols have the loop's phase and not the sender's, so they are steadier without it. */
    static const coopdsm_complex none[2] = {1, 1};
    const coopdsm_complex factor = window->alphabet->real ? scale * conjf(phasors[0]) : scale;
    phasors = window->alphabet->real ? none : phasors;
    for (int a = 0; a < flat->rows; a++) {
        symbols->at[a][flattener->written] = flattener->flat.at[a][k - WINDOW_PAST] * factor;
        for (int t = 0; t < flat->columns && coherent; t++)
            channel[(flattener->written * (size_t)flat->rows + (size_t)a) * (size_t)flat->columns +
                    (size_t)t] = flat->at[a][t] * phasors[sender_of(window, t)] * root;
    }
    flattener->written++;
}

void flattener_write(channel_flattener* flattener, const burst_equaliser* equaliser,
                     const signals* symbols, coopdsm_complex* channel)
{
    const symbol_window* window = &equaliser->window;
    eigensystem precision;
    eigensystem_of(&window->precision, &precision);
    if (equaliser->first == 0)
        choose_projection(flattener, &precision, window->alphabet);
    matrix flat;
    const float noise = flattener->from_means ? from_means(flattener, window, &flat)
                                              : from_evidence(flattener, window, &precision, &flat);
    if (equaliser->first == 0)
        flattener->opening = flat;
    const size_t before = flattener->written;
    for (size_t k = WINDOW_PAST; k < MIN(window->end, WINDOW_PAST + WINDOW_STEP); k++)
        if (!window->known[k] || !equaliser->layout.columns)
            write_symbol(flattener, equaliser, k, &flat, symbols, channel);
    float energy = 0;
    for (int a = 0; a < flat.rows; a++)
        for (int t = 0; t < flat.columns; t++)
            energy += power_of(flat.at[a][t]);
    const double count = (double)(flattener->written - before);
    flattener->signal_sum += count * energy * window->alphabet->power / flat.rows;
    flattener->noise_sum += count * noise;
}

void flattener_finish(const channel_flattener* flattener, coopdsm_observation* observation)
{
    observation->noise = (float)(flattener->noise_sum / (double)flattener->written);
    observation->signal = fmaxf((float)(flattener->signal_sum / (double)flattener->written),
                                1e-3f * observation->noise);
}
