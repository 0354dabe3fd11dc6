/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The likelihood exp(2 Re(x^H b) - x^H J x) is that of a flat channel F = J^(1/2) with white noise,
 * on which y = J^(-1/2) b was received. So every detector works on y as it is, DSM's too. The
 * Hermitian root changes little from step to step, which a differential detector needs.
 *
 * y has an entry for each transmit antenna, and a detector takes one for each receive antenna.
 * Where it takes more, the others get noise alone, as they would on a flat channel. Where it takes
 * fewer, y is projected on J's largest eigenvectors. If that would lose much, the posterior means
 * are sent through a fixed matrix instead, whose columns keep all symbols apart.
 */
#include "phy/equaliser/flattener.h"

#include "base/splitmix.h"

#include <string.h>

enum { NOISE_TABLE = 4096 };
/* The fraction of the energy that a projection must keep. */
static const float ENOUGH = 0.8f;
/* The posterior means are never taken for better than 20 dB. */
static const float MOST_CERTAIN = 0.99f;

void flattener_start(channel_flattener* flattener, arena* memory, int antennas)
{
    flattener->flat = signals_new(memory, antennas, 0, WINDOW_STEP);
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

static void choose_projection(channel_flattener* flattener, const eigensystem* precision,
                              int phases)
{
    const int antennas = flattener->flat.count;
    const int columns = precision->vectors.rows;
    matrix* projection = &flattener->projection;
    matrix_set_diagonal(projection, antennas, columns, 1);
    float total = 0;
    float kept = 0;
    for (int t = 0; t < columns; t++) {
        total += precision->values[t];
        kept += t < antennas ? precision->values[t] : 0;
    }
    flattener->from_means = kept < ENOUGH * total;
    for (int a = 0; a < antennas && antennas < columns; a++)
        for (int t = 0; t < columns; t++)
            projection->at[a][t] =
                flattener->from_means ? (coopdsm_complex)phasor_of(t * (a + 1.0 / phases) / columns)
                                      : conjf(precision->vectors.at[t][a]);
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
    matrix_multiply(&flattener->projection, &filter, &filter);
    const signals evidence = signals_from(&window->evidence, WINDOW_PAST);
    matrix_apply(&filter, &evidence, WINDOW_STEP, &flattener->flat);
    for (int a = columns; a < flattener->flat.count; a++) {
        const coopdsm_complex* noise =
            flattener->noise + splitmix_below(&flattener->seed, NOISE_TABLE - WINDOW_STEP);
        for (size_t k = 0; k < WINDOW_STEP; k++)
            flattener->flat.at[a][k] =
                noise[k] * (flattener->gain * window->reliabilities[WINDOW_PAST + k]);
    }
    return flattener->gain * flattener->gain;
}

/* A posterior mean is c x plus an error of the variance c (1 - c) E|x|^2, with c its own power. */
static float from_means(channel_flattener* flattener, const symbol_window* window, matrix* channel)
{
    const float power = window->alphabet->power;
    const float certainty = fmaxf(fminf(1 - window->variance / power, MOST_CERTAIN), 0.01f);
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
    const float root = coherent ? sqrtf(fmaxf(window->reliabilities[k], 1e-4f)) : 1;
    const float scale = equaliser->signs[k] / (flattener->from_means ? 1 : root);
    const coopdsm_complex* phasors = window->phasors[k / ROW_FLOATS];
    for (int a = 0; a < flat->rows; a++) {
        symbols->at[a][flattener->written] = flattener->flat.at[a][k - WINDOW_PAST] * scale;
        for (int t = 0; t < flat->columns && coherent; t++)
            channel[(flattener->written * (size_t)flat->rows + (size_t)a) * (size_t)flat->columns +
                    (size_t)t] =
                flat->at[a][t] * phasors[window->alphabet->senders == 2 ? t : 0] * root;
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
        choose_projection(flattener, &precision, window->alphabet->phases);
    matrix flat;
    const float noise = flattener->from_means ? from_means(flattener, window, &flat)
                                              : from_evidence(flattener, window, &precision, &flat);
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
