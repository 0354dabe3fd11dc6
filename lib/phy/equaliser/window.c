/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The alphabet's half of expectation propagation. The evidence (b, J) and the alphabet give each
 * symbol a posterior with the mean m, and a covariance C that is averaged over the window. The new
 * prior (x0, V) is the Gaussian that would give the same moments with that evidence:
 *
 *     V^-1 = C^-1 - J,    x0 = m - V (b - J m).
 *
 * It holds only what the alphabet adds, so the linear filter never gets its own noise back.
 * For real symbols both J and b - J m count twice, and only their real parts do.
 * 2 Im(m^H (b - J m)) is the likelihood's slope in the phase, and drives a loop from row to row.
 */
#include "phy/equaliser/window.h"

#include "phy/equaliser/permutation.h"
#include "phy/equaliser/rings.h"

#include <string.h>

/* Symbols with less of their energy than this would make every prior as vague as their own. */
static const float RELIABLE = 0.9f;

void window_start(symbol_window* window, arena* memory, int columns, size_t candidates)
{
    window->evidence = signals_new(memory, columns, 0, WINDOW);
    window->means = signals_new(memory, columns, 0, WINDOW);
    window->priors = signals_new(memory, columns, 2 * (size_t)ROW_FLOATS, WINDOW + ROW_FLOATS);
    window->fixed = signals_new(memory, columns, 0, WINDOW);
    window->pulls = signals_new(memory, columns, 0, WINDOW);
    window->scratch = signals_new(memory, columns, 0, WINDOW);
    window->powers = ARENA_NEW(memory, float, (size_t)columns* WINDOW);
    window->chances = ARENA_NEW(memory, float, (size_t)columns* WINDOW);
    window->rotated = ARENA_NEW(memory, symbol_candidate, candidates);
}

static void set_phasors(symbol_window* window, size_t row, const sender_phase* phases)
{
    for (int s = 0; s < window->alphabet->senders; s++) {
        const double angle = phases[s].line.value + phases[s].line.slope * ROW_FLOATS / 2;
        window->phasors[row / ROW_FLOATS][s] = (coopdsm_complex)phasor_of(angle / (2 * M_PI));
    }
}

static void place_known(const symbol_window* window, size_t row, const signals* to)
{
    for (size_t k = row; k < row + ROW_FLOATS; k++)
        for (int t = 0; t < to->count && window->known[k]; t++)
            to->at[t][k] =
                window->fixed.at[t][k] * window->phasors[row / ROW_FLOATS][sender_of(window, t)];
}

void window_reset(symbol_window* window)
{
    sender_phase phases[2] = {window->first_phases[0], window->first_phases[1]};
    signals_clear(&window->priors, WINDOW_PAST, WINDOW - WINDOW_PAST);
    for (size_t row = WINDOW_PAST; row < WINDOW; row += ROW_FLOATS) {
        set_phasors(window, row, phases);
        place_known(window, row, &window->priors);
        for (int s = 0; s < window->alphabet->senders; s++)
            phase_advance(&phases[s], ROW_FLOATS);
    }
    matrix_set_diagonal(&window->prior_covariance, window->means.count, window->means.count,
                        window->alphabet->power);
    memset(window->variances, 0, sizeof window->variances);
    for (size_t row = 0; row < WINDOW_PAST; row += ROW_FLOATS)
        set_phasors(window, row, window->first_phases);
}

static void rotate_candidates(symbol_window* window, const coopdsm_complex* phasors)
{
    const matrix* precision = &window->precision;
    for (size_t i = 0; i < window->alphabet->count; i++) {
        symbol_candidate x = window->alphabet->candidates[i];
        const int t = x.columns[0];
        const int u = x.columns[1];
        x.values[0] *= phasors[sender_of(window, t)];
        x.values[1] *= phasors[sender_of(window, u)];
        x.energy = power_of(x.values[0]) * crealf(precision->at[t][t]) +
                   power_of(x.values[1]) * crealf(precision->at[u][u]) +
                   2 * crealf(conjf(x.values[0]) * precision->at[t][u] * x.values[1]);
        window->rotated[i] = x;
    }
}

/* Writes the pulls b - J m. */
static void find_pulls(symbol_window* window, size_t start, size_t count)
{
    const signals means = signals_from(&window->means, (ptrdiff_t)start);
    const signals pulls = signals_from(&window->pulls, (ptrdiff_t)start);
    const signals pushes = signals_from(&window->scratch, (ptrdiff_t)start);
    const signals evidence = signals_from(&window->evidence, (ptrdiff_t)start);
    matrix_apply(&window->precision, &means, count, &pushes);
    signals_copy(&evidence, count, &pulls);
    for (int t = 0; t < means.count; t++)
        KERNEL(add_weighted)(pushes.at[t], window->trust + start, -1, count, pulls.at[t]);
}

static void follow_phases(const symbol_window* window, size_t row, sender_phase* phases)
{
    float slopes[2] = {0};
    float bends[2] = {1e-9f, 1e-9f};
    for (int t = 0; t < window->means.count; t++) {
        float slope = 0;
        float energy = 0;
        for (size_t k = row; k < row + ROW_FLOATS; k++) {
            slope += cimagf(conjf(window->means.at[t][k]) * window->pulls.at[t][k]);
            energy += window->trust[k] * power_of(window->means.at[t][k]);
        }
        slopes[sender_of(window, t)] += 2 * slope;
        bends[sender_of(window, t)] += 2 * energy * crealf(window->precision.at[t][t]);
    }
    for (int s = 0; s < MIN(window->alphabet->senders, 2); s++) {
        line_correct(&phases[s].line, slopes[s] / bends[s], 1 / bends[s]);
        phase_advance(&phases[s], ROW_FLOATS);
    }
}

static void decide_row(symbol_window* window, size_t row)
{
    rotate_candidates(window, window->phasors[row / ROW_FLOATS]);
    const signals evidence = signals_from(&window->evidence, (ptrdiff_t)row);
    const signals means = signals_from(&window->means, (ptrdiff_t)row);
    const posterior_job job = {.columns = means.count,
                               .count = window->alphabet->count,
                               .entries = window->alphabet->senders,
                               .candidates = window->rotated,
                               .reliabilities = window->trust + row,
                               .evidence = signals_read(&evidence),
                               .means = means.at,
                               .powers = window->powers + row,
                               .chances = window->chances + row,
                               .stride = WINDOW,
                               .crosses = window->crosses + row};
    (window->alphabet->has_rings ? ring_posterior : KERNEL(symbol_posterior))(&job);
    place_known(window, row, &window->means);
}

static size_t decided_end(const symbol_window* window)
{
    return MIN(round_up(window->end, ROW_FLOATS), WINDOW);
}

static void use_blocks(symbol_window* window)
{
    const size_t size = (size_t)window->alphabet->block;
    const size_t whole = MAX(round_up(window->first, size), size) - window->first;
    for (size_t k = WINDOW_PAST + whole; k + size <= MIN(window->end, WINDOW); k += size) {
        float factors[MOST_PERMUTED][MOST_PERMUTED];
        weigh_permutations((int)size, window->chances + k, WINDOW, factors);
        for (size_t t = 0; t < size; t++)
            for (size_t slot = 0; slot < size; slot++) {
                window->means.at[t][k + slot] *= factors[t][slot];
                window->powers[t * WINDOW + k + slot] *= factors[t][slot];
            }
    }
}

/* The variance of each symbol, and the covariance of all. */
static void measure_spread(symbol_window* window)
{
    const int columns = window->means.count;
    float roots[WINDOW] = {0}, powers[WINDOW];
    float total = 1e-9f;
    for (size_t k = WINDOW_PAST; k < WINDOW; k++) {
        roots[k] = window->known[k] ? 0 : window->reliabilities[k] > RELIABLE ? 1 : 0.1f;
        total += roots[k] * roots[k];
    }
    KERNEL(sample_powers)(signals_read(&window->means), columns, WINDOW, powers);
    for (size_t k = 0; k < WINDOW; k++) {
        for (int t = 0; t < columns; t++)
            powers[k] -= window->powers[(size_t)t * WINDOW + k];
        window->variances[k] = roots[k] > 0 ? MAX(-powers[k], 0) : 0;
    }
    matrix* covariance = &window->covariance;
    signals_weigh(&window->means, roots, WINDOW, &window->scratch);
    matrix_correlate(&window->scratch, WINDOW, 0, covariance);
    for (size_t k = WINDOW_PAST; k < WINDOW; k++) {
        const float weight = roots[k] * roots[k];
        for (int t = 0; t < columns; t++)
            covariance->at[t][t] -= weight * window->powers[(size_t)t * WINDOW + k];
        if (window->alphabet->senders == 2) {
            covariance->at[0][1] -= weight * window->crosses[k];
            covariance->at[1][0] -= weight * conjf(window->crosses[k]);
        }
    }
    matrix_scale(covariance, -1 / total, 0);
}

void window_decide(symbol_window* window, bool follow)
{
    sender_phase phases[2] = {window->first_phases[0], window->first_phases[1]};
    for (size_t row = WINDOW_PAST; row < decided_end(window); row += ROW_FLOATS) {
        if (follow)
            set_phasors(window, row, phases);
        decide_row(window, row);
        if (!follow)
            continue;
        find_pulls(window, row, ROW_FLOATS);
        follow_phases(window, row, phases);
        if (row + ROW_FLOATS == WINDOW_PAST + WINDOW_STEP)
            memcpy(window->last_phases, phases, sizeof phases);
    }
    if (window->alphabet->block > 1)
        use_blocks(window);
    find_pulls(window, 0, WINDOW);
    measure_spread(window);
}

/* The inverse of a Hermitian matrix, whose eigenvalues count as `least` at least. */
static void invert(matrix* m, float least)
{
    eigensystem system;
    eigensystem_of(m, &system);
    for (int i = 0; i < m->rows; i++)
        system.values[i] = 1 / fmaxf(system.values[i], least);
    eigensystem_compose(&system, system.values, m);
}

void window_update_priors(symbol_window* window, float step)
{
    const bool real = window->alphabet->real;
    const float power = window->alphabet->power;
    matrix covariance = window->covariance;
    invert(&covariance, 1e-5f * power);
    matrix_add(&covariance, real ? -2 : -1, &window->precision);
    for (int t = 0; t < covariance.rows && real; t++)
        for (int u = 0; u < covariance.rows; u++)
            covariance.at[t][u] = crealf(covariance.at[t][u]);
    invert(&covariance, 1 / power);
    matrix_scale(&window->prior_covariance, 1 - step, 0);
    matrix_add(&window->prior_covariance, step, &covariance);

    const size_t end = decided_end(window);
    for (int t = 0; t < covariance.rows && real; t++)
        for (size_t row = WINDOW_PAST; row < end; row += ROW_FLOATS) {
            const coopdsm_complex phasor = window->phasors[row / ROW_FLOATS][0];
            for (size_t k = row; k < row + ROW_FLOATS; k++)
                window->pulls.at[t][k] += conjf(window->pulls.at[t][k]) * (phasor * phasor);
        }
    matrix_apply(&covariance, &window->pulls, end, &window->scratch);
    for (int t = 0; t < covariance.rows; t++) {
        coopdsm_complex* priors = window->priors.at[t] + WINDOW_PAST;
        const coopdsm_complex* terms[] = {priors, window->means.at[t] + WINDOW_PAST,
                                          window->scratch.at[t] + WINDOW_PAST};
        const coopdsm_complex factors[] = {1 - step, step, -step};
        KERNEL(combine_samples)(terms, factors, COUNT_OF(terms), end - WINDOW_PAST, priors);
    }
    for (size_t row = WINDOW_PAST; row < end; row += ROW_FLOATS)
        place_known(window, row, &window->priors);
}
