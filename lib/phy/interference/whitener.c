/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Noise and steady interference are a vector autoregression,
 *
 *     n[k] = A_1 n[k - 1] + ... + A_p n[k - p] + L w[k],    w white,
 *
 * and the filter gives back w. With p = 0 that is spatial whitening, which nulls a neighbour and
 * leaves the channel flat. A neighbour with echoes of its own, or a narrow one, needs p > 0, and
 * the equaliser then takes the filter for a part of the channel. Each complex parameter must raise
 * the log-likelihood of N symbols by ln N, the rule of the minimum description length. So clean air
 * gets a diagonal L, and loses nothing to estimation.
 */
#include "phy/interference/whitener.h"

#include "phy/interference/hits.h"
#include "phy/math/statistics.h"

#include <string.h>

enum { MOST_PASSES = 4, MOST_ROWS = MOST_TRAINING / ROW_FLOATS };
/* A row with this much more noise than the lower quartile is left out of the first estimate. */
static const float SUSPECT_ROW = 2.5f;
/* No row is suspected unless one has this much more than the mean. */
static const float EVEN_ROWS = 1.8f;
/* In nats an antenna: 0.3 dB. Less does not repay the equaliser. */
static const double WORTH_A_FILTER = 0.07;

void whitener_apply(const whitening_filter* filter, const signals* in, size_t count,
                    const signals* out)
{
    if (filter->order == 0) {
        matrix_apply(&filter->taps[0], in, count, out);
        return;
    }
    for (int i = 0; i < in->count; i++) {
        const coopdsm_complex* terms[(WHITENER_MEMORY + 1) * COOPDSM_MAX_NR];
        coopdsm_complex factors[COUNT_OF(terms)];
        size_t n = 0;
        for (int d = 0; d <= filter->order; d++)
            for (int j = 0; j < in->count; j++, n++) {
                terms[n] = in->at[j] - d;
                factors[n] = filter->taps[d].at[i][j];
            }
        KERNEL(combine_samples)(terms, factors, n, count, out->at[i]);
    }
}

void noise_model_start(noise_model* noise, arena* memory, int antennas, size_t count)
{
    const size_t size = (size_t)antennas * (WHITENER_MEMORY + 1);
    noise->scratch = signals_new(memory, antennas, WHITENER_MEMORY, count);
    noise->history = ARENA_NEW(memory, double _Complex, size* size);
}

/* The symbols with zeros for those that were hit. */
static const signals* clean_part(const noise_model* noise, const signals* symbols)
{
    if (noise->clean_count == (float)noise->count)
        return symbols;
    signals_weigh(symbols, noise->clean, noise->count, &noise->scratch);
    return &noise->scratch;
}

void noise_clean_covariance(const noise_model* noise, const signals* symbols, matrix* covariance)
{
    matrix_correlate(clean_part(noise, symbols), noise->count, 0, covariance);
    matrix_scale(covariance, 1 / fmaxf(noise->clean_count, 1), 0);
}

static void mark(noise_model* noise, size_t start, size_t count, float weight)
{
    const float clean = weight >= 1 ? 1 : 0;
    for (size_t k = start; k < start + count; k++) {
        noise->weights[k] = weight;
        noise->clean[k] = clean;
    }
    noise->clean_count -= (1 - clean) * (float)count;
}

static void mark_all_clean(noise_model* noise)
{
    noise->clean_count = (float)noise->count;
    mark(noise, 0, noise->count, 1);
}

static void leave_out_loud_rows(noise_model* noise, const signals* residual)
{
    const size_t rows = noise->count / ROW_FLOATS;
    float powers[MOST_ROWS] = {0};
    for (int antenna = 0; antenna < residual->count; antenna++) {
        float own[MOST_ROWS];
        KERNEL(row_powers)(residual->at[antenna], noise->count, own);
        const float floor = noise->floors[antenna] * ROW_FLOATS;
        float total = 0;
        for (size_t row = 0; row < rows; row++)
            total += own[row] + floor;
        for (size_t row = 0; row < rows; row++)
            powers[row] += own[row] > 0 ? (own[row] + floor) / total : 0;
    }
    mark_all_clean(noise);
    float loudest = 0;
    for (size_t row = 0; row < rows; row++)
        loudest = MAX(loudest, powers[row]);
    if (loudest < EVEN_ROWS * (float)residual->count / (float)rows)
        return;
    /* Rows of lost samples are silent, and say nothing about the noise. */
    float heard[MOST_ROWS];
    size_t count = 0;
    for (size_t row = 0; row < rows; row++)
        if (powers[row] > 0)
            heard[count++] = powers[row];
    const float limit = count ? SUSPECT_ROW * quantile(heard, count, 0.25f) : 0;
    for (size_t row = 0; row < rows; row++)
        if (powers[row] > limit)
            mark(noise, row * ROW_FLOATS, ROW_FLOATS, 0);
}

static void fit_covariance(noise_model* noise, const signals* residual, matrix* whitener)
{
    const int antennas = residual->count;
    matrix* covariance = &noise->covariance;
    noise_clean_covariance(noise, residual, covariance);
    matrix_scale(covariance, 1 / noise->degrees, 0);
    for (int antenna = 0; antenna < antennas; antenna++)
        covariance->at[antenna][antenna] += noise->floors[antenna];
    matrix_whitener(covariance, whitener);
    const int pairs = antennas * (antennas - 1) / 2;
    const float symbols = fmaxf(noise->clean_count, 2);
    /* Near the floor, what the antennas have in common is the filters' own error. */
    const bool audible = matrix_trace(covariance) > 10 * (float)antennas * noise->floors[0];
    noise->correlated =
        audible && pairs &&
        symbols * matrix_dependence(covariance, whitener) > (float)pairs * logf(symbols);
    if (noise->correlated)
        return;
    matrix_set_diagonal(whitener, antennas, antennas, 0);
    for (int antenna = 0; antenna < antennas; antenna++)
        whitener->at[antenna][antenna] = 1 / sqrtf(crealf(covariance->at[antenna][antenna]));
}

static void mark_hits(noise_model* noise, const signals* residual, const matrix* whitener)
{
    const int antennas = residual->count;
    float ratios[MOST_TRAINING];
    matrix scaled;
    matrix_set_diagonal(&scaled, antennas, antennas, 0);
    matrix_add(&scaled, 1 / sqrtf((float)antennas), whitener);
    matrix_apply(&scaled, residual, noise->count, &noise->scratch);
    KERNEL(sample_powers)(signals_read(&noise->scratch), antennas, noise->count, ratios);
    hit_span hits[MOST_TRAINING / HIT_SPACING + 1];
    const size_t found = find_hits(ratios, noise->count, (float)antennas, false, hits);
    mark_all_clean(noise);
    for (const hit_span* hit = hits; hit < hits + found; hit++) {
        float sum = 0;
        for (size_t k = hit->start; k < hit->start + hit->count; k++)
            sum += ratios[k];
        mark(noise, hit->start, hit->count, fminf((float)hit->count / sum, 0.9f));
    }
}

void noise_fit(noise_model* noise, const signals* residual, whitening_filter* filter)
{
    filter->order = 0;
    leave_out_loud_rows(noise, residual);
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        const float before = noise->clean_count;
        fit_covariance(noise, residual, &filter->taps[0]);
        if (pass == MOST_PASSES - 1)
            return;
        mark_hits(noise, residual, &filter->taps[0]);
        if (noise->clean_count == before)
            return;
    }
}

/* The covariance of (n[k - WHITENER_MEMORY], ..., n[k]), which is block Toeplitz. */
static void fill_history(noise_model* noise, const signals* residual)
{
    const int antennas = residual->count;
    const int size = antennas * (WHITENER_MEMORY + 1);
    signals_weigh(residual, noise->clean, noise->count, &noise->scratch);
    for (int lag = 0; lag <= WHITENER_MEMORY; lag++) {
        matrix block;
        matrix_correlate(&noise->scratch, noise->count, lag, &block);
        matrix_scale(&block, 1 / (fmaxf(noise->clean_count, 1) * noise->degrees), 0);
        for (int antenna = 0; antenna < antennas && lag == 0; antenna++)
            block.at[antenna][antenna] += noise->floors[antenna];
        for (int row = lag * antennas; row < size; row++)
            for (int j = 0; j < antennas; j++)
                noise->history[row * size + row - row % antennas - lag * antennas + j] =
                    block.at[row % antennas][j];
    }
}

void noise_fit_colour(noise_model* noise, const signals* residual, whitening_filter* filter)
{
    const int antennas = residual->count;
    const int size = antennas * (WHITENER_MEMORY + 1);
    fill_history(noise, residual);
    /* Block row p of the inverse Cholesky factor is the whitening filter of order p. */
    invert_cholesky(noise->history, size);
    const double symbols = fmaxf(noise->clean_count, 2);
    double least = INFINITY;
    for (int order = 0; order <= WHITENER_MEMORY; order++) {
        double length = order * antennas * antennas * log(symbols) / symbols +
                        (order ? WORTH_A_FILTER * antennas : 0);
        for (int row = order * antennas; row < (order + 1) * antennas; row++)
            length -= 2 * log(creal(noise->history[row * size + row]));
        if (length < least) {
            least = length;
            filter->order = order;
        }
    }
    for (int d = 0; d <= filter->order && filter->order > 0; d++) {
        matrix_set_diagonal(&filter->taps[d], antennas, antennas, 0);
        const double _Complex* block =
            noise->history + (filter->order * size + filter->order - d) * antennas;
        for (int i = 0; i < antennas; i++)
            for (int j = 0; j < (d ? antennas : i + 1); j++)
                filter->taps[d].at[i][j] = (coopdsm_complex)block[i * size + j];
    }
}

float noise_common_ratio(const noise_model* noise)
{
    if (!noise->correlated)
        return 0;
    const matrix* covariance = &noise->covariance;
    matrix correlation = *covariance;
    for (int i = 0; i < covariance->rows; i++)
        for (int j = 0; j < covariance->rows; j++)
            correlation.at[i][j] /=
                sqrtf(crealf(covariance->at[i][i])) * sqrtf(crealf(covariance->at[j][j]));
    eigensystem system;
    eigensystem_of(&correlation, &system);
    const float own = fmaxf(system.values[covariance->rows - 1], 1e-6f);
    return (1 - own) / own;
}
