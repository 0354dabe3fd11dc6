/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * After the whitener, a clean symbol is y = H x + n with the covariance S that the head showed.
 * During a hit the noise has the covariance R = I + Q instead of I. Hits are found from |y|^2
 * alone, which does not mind a channel that moves. Q is then what the hit's own covariance has
 * beyond S, in those eigenvectors that chance cannot explain. Weighing by R^-1 nulls a packet that
 * comes from one direction and keeps what the other antennas heard. With one antenna, or a hit from
 * all sides, it erases the symbols.
 *
 * A hit that is no stronger than the signal hardly shows in |y|^2. But one antenna sends at a time,
 * so a clean y lies along a column of H, and what the nearest column leaves is noise alone. That
 * allows for the movement that the head showed, and is used only while the heads show hits.
 */
#include "phy/interference/screen.h"

#include "phy/format.h"
#include "phy/math/statistics.h"

#include <string.h>

enum { CHUNK_ROWS = MATCH_SYMBOLS / ROW_FLOATS };

/* A channel that comes straight out of a null ends a head with 3 times its mean. More is a hit. */
static const float MOST_RECOVERY = 4;
/* A row so much above the level is a jump, after which the level only creeps. */
static const float JUMP = 1;
static const float CREEP = 0.005f;

/* The fraction of the signal that a clean symbol may have outside its column. */
static const float COLUMN_ERROR = 0.03f;

void screen_start(payload_screen* screen, arena* memory, int antennas, size_t most_symbols)
{
    const size_t hits = (most_symbols / MATCH_SYMBOLS + 1) * (MATCH_SYMBOLS / HIT_SPACING + 1);
    screen->antennas = antennas;
    screen->hits = ARENA_NEW(memory, hit_span, hits);
    screen->weights = ARENA_NEW(memory, coopdsm_complex, hits * (size_t)(antennas * antennas));
    screen->kept = ARENA_NEW(memory, float, most_symbols);
    screen->scratch = signals_new(memory, 2 * antennas, 0, MATCH_SYMBOLS);
}

void screen_begin(payload_screen* screen, const payload_forecast* forecast, bool counts_leak)
{
    screen->counts_leak = counts_leak;
    screen->forecast = *forecast;
    screen->done = screen->count = screen->hit_symbols = 0;
    const matrix* covariance = &forecast->covariance;
    const float level = fmaxf(matrix_trace(covariance), (float)screen->antennas);
    const float signal = 1 - (float)screen->antennas / level;
    /* A Gaussian vector's energy has the variance tr(S^2), and unequal symbols add theirs. */
    float variance = forecast->energy_variance * signal * signal;
    for (int i = 0; i < screen->antennas; i++)
        for (int j = 0; j < screen->antennas; j++)
            variance += power_of(covariance->at[i][j] / level);
    screen->shape = fminf(1 / variance, (float)screen->antennas);
    screen->least_level = level;
    screen->level = fmaxf(level, fminf(forecast->latest_energy, MOST_RECOVERY * level));
}

/* In an order that lets the compiler use vectors. */
static float sum_of_row(const float* values)
{
    float sums[4];
    for (int i = 0; i < 4; i++)
        sums[i] = (values[i] + values[i + 4]) + (values[i + 8] + values[i + 12]);
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/*
 * Divides by a level that follows a moving channel, which takes many rows, but only creeps after a
 * jump.
 */
static void divide_by_level(payload_screen* screen, const float* energies, size_t count,
                            float* ratios)
{
    const size_t rows = count / ROW_FLOATS;
    float means[CHUNK_ROWS] = {0};
    for (size_t row = 0; row < rows; row++)
        means[row] = sum_of_row(energies + row * ROW_FLOATS) * (1.0f / ROW_FLOATS);
    if (screen->done == 0 && !screen->forecast.complete) {
        float sorted[CHUNK_ROWS];
        memcpy(sorted, means, sizeof sorted);
        screen->level = screen->least_level = fmaxf(screen->level, quantile(sorted, rows, 0.3f));
    }
    for (size_t row = 0; row < rows; row++) {
        const float inverse = 1 / screen->level;
        for (size_t k = row * ROW_FLOATS; k < (row + 1) * ROW_FLOATS; k++)
            ratios[k] = energies[k] * inverse;
        const float rise = means[row] * inverse - 1;
        screen->level *= 1 + (rise > JUMP ? CREEP : rise > 0 ? rise / 3 : rise / 8);
        screen->level = MAX(screen->level, screen->least_level);
    }
}

static void add_distances(const payload_screen* screen, const signals* symbols,
                          const float* energies, size_t count, float* ratios)
{
    const matrix* directions = &screen->forecast.directions;
    combine_samples_kernel* combine = KERNEL(combine_samples);
    float distances[MATCH_SYMBOLS];
    memcpy(distances, energies, count * sizeof *distances);
    for (int t = 0; t < directions->rows; t++) {
        coopdsm_complex* along = screen->scratch.at[0];
        combine(signals_read(symbols), directions->at[t], (size_t)screen->antennas, count, along);
        for (size_t k = 0; k < count; k++)
            distances[k] = fminf(distances[k], energies[k] - power_of(along[k]));
    }
    const float still = (float)screen->antennas - 1 + COLUMN_ERROR * screen->least_level;
    for (size_t k = 0; k < count; k++) {
        const float since_head = HEAD_SYMBOLS / 2.0f + (float)(screen->done + k);
        const float expected = still + screen->forecast.movement * since_head * since_head;
        /* Less 1, since the larger of two ratios would otherwise have a mean above 1. */
        ratios[k] = MAX(ratios[k], distances[k] / expected - 1);
    }
}

static signals scratch_half(const payload_screen* screen, int half)
{
    signals part = {.count = screen->antennas};
    for (int antenna = 0; antenna < part.count; antenna++)
        part.at[antenna] = screen->scratch.at[half * part.count + antenna];
    return part;
}

/* A copy of some symbols, filled up to whole rows with zeros. */
static signals padded_copy(const payload_screen* screen, const signals* from, size_t count)
{
    const signals copy = scratch_half(screen, 0);
    signals_copy(from, count, &copy);
    signals_clear(&copy, (ptrdiff_t)count, round_up(count, ROW_FLOATS) - count);
    return copy;
}

/* Returns the mean eigenvalue of R^-1. */
static float fit_weight(const payload_screen* screen, const signals* symbols, size_t count,
                        coopdsm_complex* weight)
{
    const int antennas = screen->antennas;
    const signals hit = padded_copy(screen, symbols, count);
    matrix excess;
    matrix_correlate(&hit, round_up(count, ROW_FLOATS), 0, &excess);
    matrix_scale(&excess, 1 / (float)count, 0);
    matrix_add(&excess, -1, &screen->forecast.covariance);
    eigensystem system;
    eigensystem_of(&excess, &system);
    /* A sample covariance errs by about tr(S) / sqrt(count), in all its entries together. */
    const float by_chance = 1.5f * screen->level / sqrtf((float)count);
    /* The signal's chance correlation with the hit tilts the null, and lets this much through. */
    const float leak = screen->counts_leak ? (screen->level - (float)antennas) / (float)count : 0;
    float roots[COOPDSM_MAX_NR];
    float kept = 0;
    for (int i = 0; i < antennas; i++) {
        const float value = system.values[i];
        roots[i] = 1 / sqrtf(1 + (value > (i ? by_chance : 0) ? value : leak));
        kept += roots[i] * roots[i] / (float)antennas;
    }
    eigensystem_compose(&system, roots, &excess);
    for (int i = 0; i < antennas; i++)
        memcpy(weight + i * antennas, excess.at[i], (size_t)antennas * sizeof *weight);
    return fminf(kept, 0.99f);
}

double screen_examine(payload_screen* screen, const signals* symbols, size_t count)
{
    const size_t padded = round_up(count, ROW_FLOATS);
    float energies[MATCH_SYMBOLS], ratios[MATCH_SYMBOLS] = {0};
    KERNEL(sample_powers)(signals_read(symbols), screen->antennas, padded, energies);
    divide_by_level(screen, energies, padded, ratios);
    if (screen->forecast.directions.rows)
        add_distances(screen, symbols, energies, padded, ratios);
    float* kept = screen->kept + screen->done;
    for (size_t k = 0; k < count; k++)
        kept[k] = 1;

    hit_span* hits = screen->hits + screen->count;
    const size_t found =
        find_hits(ratios, count, screen->shape, screen->done && kept[-1] < 1, hits);
    for (hit_span* hit = hits; hit < hits + found; hit++) {
        const signals from = signals_from(symbols, (ptrdiff_t)hit->start);
        const size_t entries = (size_t)screen->antennas * (size_t)screen->antennas;
        const float left =
            fit_weight(screen, &from, hit->count, screen->weights + screen->count++ * entries);
        for (size_t k = hit->start; k < hit->start + hit->count; k++) {
            kept[k] = left;
            energies[k] = 0;
        }
        hit->start += screen->done;
        screen->hit_symbols += hit->count;
    }
    screen->done += count;
    memset(energies + count, 0, (padded - count) * sizeof *energies);
    double total = 0;
    for (size_t row = 0; row < padded; row += ROW_FLOATS)
        total += sum_of_row(energies + row);
    return total;
}

void screen_weight(const payload_screen* screen, size_t hit, matrix* weight)
{
    const size_t antennas = (size_t)screen->antennas;
    weight->rows = weight->columns = screen->antennas;
    for (size_t i = 0; i < antennas; i++)
        memcpy(weight->at[i], screen->weights + (hit * antennas + i) * antennas,
               antennas * sizeof(coopdsm_complex));
}

void screen_weigh(const payload_screen* screen, const signals* symbols, size_t first, size_t count,
                  int times)
{
    /* From the last, since a caller that works as the symbols arrive wants only the latest. */
    for (size_t i = screen->count; i-- > 0;) {
        const hit_span* hit = &screen->hits[i];
        const size_t start = MAX(hit->start, first);
        const size_t end = MIN(hit->start + hit->count, first + count);
        if (hit->start + hit->count <= first)
            return;
        if (start >= end)
            continue;
        matrix weight;
        screen_weight(screen, i, &weight);
        if (times == 2)
            matrix_multiply(&weight, &weight, &weight);
        const signals place = signals_from(symbols, (ptrdiff_t)(start - first));
        const signals before = padded_copy(screen, &place, end - start);
        const signals after = scratch_half(screen, 1);
        matrix_apply(&weight, &before, round_up(end - start, ROW_FLOATS), &after);
        signals_copy(&after, end - start, &place);
    }
}
