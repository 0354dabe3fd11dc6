/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The alphabet's half of expectation propagation. The evidence (b, J) and the alphabet give each
 * symbol a posterior with the mean m, and a variance s that is averaged over the window. The new
 * prior (x, v) is the Gaussian that would give the same moments with that evidence:
 *
 *     1 / v = 1 / s - j,    x = m - v (b - J m),    with j the mean of J's diagonal.
 *
 * It holds only what the alphabet adds, so the linear filter never gets its own noise back.
 * 2 Im(m^H (b - J m)) is the likelihood's slope in the phase, and drives a loop from row to row.
 */
#include "phy/equaliser/window.h"

/* Symbols with less of their energy than this would make every prior as vague as their own. */
static const float RELIABLE = 0.9f;

void window_start(symbol_window* window, arena* memory, int columns, size_t candidates)
{
    window->evidence = signals_new(memory, columns, 0, WINDOW);
    window->means = signals_new(memory, columns, 0, WINDOW);
    window->priors = signals_new(memory, columns, 2 * (size_t)ROW_FLOATS, WINDOW + ROW_FLOATS);
    window->fixed = signals_new(memory, columns, 0, WINDOW);
    window->pulls = signals_new(memory, columns, 0, WINDOW);
    window->rotated = ARENA_NEW(memory, symbol_candidate, candidates);
}

static int sender_of(const symbol_window* window, int column)
{
    return window->alphabet->senders == 2 ? column : 0;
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
    window->prior_variance = window->alphabet->power;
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

/* Writes the pulls b - J m, and corrects the phases by them. */
static void follow_phases(symbol_window* window, size_t row, sender_phase* phases)
{
    const signals means = signals_from(&window->means, (ptrdiff_t)row);
    const signals pulls = signals_from(&window->pulls, (ptrdiff_t)row);
    const float* reliabilities = window->reliabilities + row;
    matrix_apply(&window->precision, &means, ROW_FLOATS, &pulls);
    float slopes[2] = {0};
    float bends[2] = {1e-9f, 1e-9f};
    for (int t = 0; t < means.count; t++) {
        float slope = 0;
        float energy = 0;
        for (size_t i = 0; i < ROW_FLOATS; i++) {
            pulls.at[t][i] = window->evidence.at[t][row + i] - reliabilities[i] * pulls.at[t][i];
            slope += cimagf(conjf(means.at[t][i]) * pulls.at[t][i]);
            energy += reliabilities[i] * power_of(means.at[t][i]);
        }
        slopes[sender_of(window, t)] += 2 * slope;
        bends[sender_of(window, t)] += 2 * energy * crealf(window->precision.at[t][t]);
    }
    for (int s = 0; s < window->alphabet->senders; s++) {
        line_correct(&phases[s].line, slopes[s] / bends[s], 1 / bends[s]);
        phase_advance(&phases[s], ROW_FLOATS);
    }
}

static void find_means(symbol_window* window)
{
    sender_phase phases[2] = {window->first_phases[0], window->first_phases[1]};
    float sum = 0;
    float weight = 1e-9f;
    for (size_t row = WINDOW_PAST; row < MIN(window->end, WINDOW); row += ROW_FLOATS) {
        set_phasors(window, row, phases);
        rotate_candidates(window, window->phasors[row / ROW_FLOATS]);
        const signals evidence = signals_from(&window->evidence, (ptrdiff_t)row);
        const signals means = signals_from(&window->means, (ptrdiff_t)row);
        float variances[ROW_FLOATS];
        const posterior_job job = {means.count,
                                   window->alphabet->count,
                                   window->rotated,
                                   window->reliabilities + row,
                                   signals_read(&evidence),
                                   means.at,
                                   variances};
        KERNEL(symbol_posterior)(&job);
        place_known(window, row, &window->means);
        follow_phases(window, row, phases);
        for (size_t i = 0; i < ROW_FLOATS; i++) {
            const float counts = window->known[row + i]                      ? 0
                                 : window->reliabilities[row + i] > RELIABLE ? 1
                                                                             : 0.01f;
            sum += counts * variances[i];
            weight += counts;
        }
        if (row + ROW_FLOATS == WINDOW_PAST + WINDOW_STEP) {
            window->last_phases[0] = phases[0];
            window->last_phases[1] = phases[1];
        }
    }
    window->variance = sum / (weight * (float)window->means.count);
}

void window_decide(symbol_window* window, float step)
{
    find_means(window);
    const float power = window->alphabet->power;
    const float precision = matrix_trace(&window->precision) / (float)window->means.count;
    const float variance =
        1 / fmaxf(1 / fmaxf(window->variance, 1e-5f * power) - precision, 1 / power);
    window->prior_variance += (variance - window->prior_variance) * step;
    const size_t end = MIN(round_up(window->end, ROW_FLOATS), WINDOW);
    for (int t = 0; t < window->means.count; t++) {
        coopdsm_complex* priors = window->priors.at[t] + WINDOW_PAST;
        const coopdsm_complex* terms[] = {priors, window->means.at[t] + WINDOW_PAST,
                                          window->pulls.at[t] + WINDOW_PAST};
        const coopdsm_complex factors[] = {1 - step, step, -step * variance};
        KERNEL(combine_samples)(terms, factors, COUNT_OF(terms), end - WINDOW_PAST, priors);
    }
    for (size_t row = WINDOW_PAST; row < end; row += ROW_FLOATS)
        place_known(window, row, &window->priors);
}
