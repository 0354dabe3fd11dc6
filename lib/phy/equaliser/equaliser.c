/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * An equaliser by expectation propagation. Each round has two halves. In mmse.c a linear filter
 * turns Gaussian priors on the symbols, with the means x0 and the covariance V, into evidence about
 * each. In window.c the alphabet turns that evidence into better priors.
 *
 * The first round has x0 = 0, and is the plain MMSE equaliser. As V falls the echoes are cancelled
 * instead of inverted, and the precision rises to the sum of H^H H / N over all lags: every echo's
 * energy is used. The error of x0 is uncorrelated with x0 and with the noise, so x0 also trains
 * the taps without bias.
 */
#include "phy/equaliser/equaliser.h"

#include "phy/pulse.h"

#include <string.h>

enum { MOST_ROUNDS = 8, BLIND_ROUNDS = 16, HISTORY = 2 * ROW_FLOATS };
static const float DAMPING = 0.75f;
/* The rounds end when the precision changes by less than this fraction. */
static const float SETTLED = 0.03f;
static const float LEAST_DRIFT = 2e-4f;

void equaliser_start(burst_equaliser* equaliser, arena* memory, int antennas, int columns,
                     size_t candidates)
{
    window_start(&equaliser->window, memory, columns, candidates);
    equaliser->received = signals_new(memory, antennas, 0, WINDOW);
    equaliser->residual = signals_new(memory, antennas, 0, WINDOW);
    mmse_start(&equaliser->linear, memory, antennas, columns);
}

void equaliser_begin(burst_equaliser* equaliser, const equaliser_setup* setup)
{
    symbol_window* window = &equaliser->window;
    window->alphabet = setup->alphabet;
    equaliser->layout = *setup->layout;
    equaliser->scrambler = setup->scrambler;
    equaliser->taps = *setup->taps;
    equaliser->noise = setup->noise;
    equaliser->drift = LEAST_DRIFT;
    equaliser->first = 0;
    equaliser->finished = false;
    for (int s = 0; s < 2; s++) {
        window->first_phases[s] = setup->phases[s];
        phase_advance(&window->first_phases[s], (double)setup->gap);
    }
    const signals past = signals_from(&window->priors, -HISTORY);
    const signals sent = signals_from(setup->sent, -HISTORY - WINDOW_PAST);
    if (setup->gap)
        signals_clear(&past, 0, HISTORY + WINDOW_PAST);
    else
        signals_copy(&sent, HISTORY + WINDOW_PAST, &past);
}

size_t equaliser_needs(const burst_equaliser* equaliser)
{
    return MIN(equaliser->first + WINDOW, WINDOW_PAST + equaliser->layout.payload + EQUALISER_TAIL);
}

void equaliser_next(burst_equaliser* equaliser)
{
    symbol_window* window = &equaliser->window;
    equaliser->first += WINDOW_STEP;
    equaliser->finished = equaliser->first >= equaliser->layout.payload;
    const signals priors = signals_from(&window->priors, WINDOW_STEP - HISTORY);
    const signals past = signals_from(&window->priors, -HISTORY);
    const signals received = signals_from(&equaliser->received, WINDOW_STEP);
    signals_copy(&priors, HISTORY + WINDOW_PAST, &past);
    signals_copy(&received, WINDOW_PAST, &equaliser->received);
    memcpy(window->first_phases, window->last_phases, sizeof window->first_phases);
}

static void load_symbols(burst_equaliser* equaliser, const signals* symbols, const float* kept)
{
    const size_t count = equaliser_needs(equaliser) - equaliser->first;
    const size_t old = equaliser->first ? WINDOW_PAST : 0;
    const signals from = signals_from(symbols, (ptrdiff_t)(equaliser->first + old));
    const signals to = signals_from(&equaliser->received, (ptrdiff_t)old);
    signals_copy(&from, count - old, &to);
    signals_clear(&equaliser->received, (ptrdiff_t)count, WINDOW - count);
    for (size_t k = 0; k < WINDOW; k++) {
        equaliser->kept[k] = k < count ? kept[equaliser->first + k] : 0;
        const bool in_step = k >= WINDOW_PAST && k < WINDOW_PAST + WINDOW_STEP;
        equaliser->weights[k] = in_step && equaliser->kept[k] >= 1 ? 1 : 0;
    }
}

/* A symbol's energy arrives at each lag of the profile. */
static void rate_symbols(burst_equaliser* equaliser)
{
    float* reliabilities = memset(equaliser->window.reliabilities, 0, WINDOW * sizeof(float));
    float total = 1e-30f;
    for (int i = 0; i < TAP_LAGS; i++)
        total += equaliser->taps.lags[i].profile;
    for (int i = 0; i < TAP_LAGS; i++) {
        const int lag = EARLIEST_LAG + i;
        const float part = equaliser->taps.lags[i].profile / total;
        for (int k = WINDOW_PAST; k < WINDOW - MAX(lag, 0) && part > 0; k++)
            reliabilities[k] += part * equaliser->kept[k + lag];
    }
}

static void mark_known(burst_equaliser* equaliser)
{
    symbol_window* window = &equaliser->window;
    const burst_layout* layout = &equaliser->layout;
    window->first = equaliser->first;
    window->end = WINDOW_PAST + layout->payload - equaliser->first;
    signals_clear(&window->fixed, 0, WINDOW);
    float signs[SIGNS_A_DRAW];
    for (size_t k = WINDOW_PAST; k < WINDOW; k++) {
        const size_t symbol = equaliser->first + k - WINDOW_PAST;
        if (k == WINDOW_PAST || symbol % SIGNS_A_DRAW == 0)
            burst_next_signs(&(uint64_t){burst_scrambler_at(equaliser->scrambler, symbol)}, signs);
        equaliser->signs[k] = signs[symbol % SIGNS_A_DRAW];
        const int column = symbol < (size_t)window->alphabet->block ? (int)symbol
                           : k < window->end ? burst_pilot_column(layout, symbol)
                                             : -1;
        window->known[k] = column >= 0 || k >= window->end;
        if (column >= 0)
            window->fixed.at[column][k] = equaliser->signs[k];
    }
}

/* The residual's power over the clean symbols of the step, or 0 if they are too few. */
static float residual_power(burst_equaliser* equaliser)
{
    float powers[WINDOW];
    const signals* residual = &equaliser->residual;
    KERNEL(sample_powers)(signals_read(residual), residual->count, WINDOW, powers);
    float sum = 0;
    float count = 0;
    for (size_t k = 0; k < WINDOW; k++) {
        sum += powers[k] * equaliser->weights[k];
        count += equaliser->weights[k];
    }
    return count >= 4 * ROW_FLOATS ? sum / (count * (float)residual->count) : 0;
}

/*
 * What the model expects, unless the residual holds clearly more than the prior's variance
 * explains.
 */
static float noise_now(burst_equaliser* equaliser)
{
    const symbol_window* window = &equaliser->window;
    float error = 0;
    for (int i = 0; i < TAP_LAGS; i++)
        for (int t = 0; t < equaliser->taps.columns; t++)
            error += equaliser->taps.lags[i].variances[t] * window->alphabet->power;
    matrix explained;
    taps_gram(&equaliser->taps, &explained);
    matrix_multiply(&explained, &window->prior_covariance, &explained);
    return fmaxf(equaliser->noise + error,
                 residual_power(equaliser) -
                     1.2f * matrix_trace(&explained) / (float)equaliser->taps.antennas);
}

/* Matches the residual with the slope of what the taps predict. */
static void measure_lateness(burst_equaliser* equaliser, float noise)
{
    enum { REACH = COUNT_OF(PULSE_SLOPES) };
    float match = 0;
    float energy = 1e-9f;
    for (int a = 0; a < equaliser->received.count; a++) {
        const coopdsm_complex* terms[4 * REACH];
        coopdsm_complex factors[COUNT_OF(terms)];
        for (int n = 0; n < 2 * REACH; n++) {
            const int side = n % 2 ? 1 : -1;
            const int at = WINDOW_PAST + side * (1 + n / 2);
            terms[2 * n] = equaliser->received.at[a] + at;
            terms[2 * n + 1] = equaliser->residual.at[a] + at;
            factors[2 * n] = -(float)side * PULSE_SLOPES[n / 2];
            factors[2 * n + 1] = -factors[2 * n];
        }
        coopdsm_complex slopes[WINDOW_STEP];
        signals one = {1, {slopes}};
        KERNEL(combine_samples)(terms, factors, COUNT_OF(terms), WINDOW_STEP, slopes);
        signals_weigh(&one, equaliser->weights + WINDOW_PAST, WINDOW_STEP, &one);
        match += crealf(
            KERNEL(dot_conjugate)(slopes, equaliser->residual.at[a] + WINDOW_PAST, WINDOW_STEP));
        energy += energy_of(slopes, WINDOW_STEP);
    }
    equaliser->lateness = match / energy;
    equaliser->lateness_variance = noise / (2 * energy) + 1e-5f;
}

/* Takes the residual, and leaves that of the new taps. */
static void refine_taps(burst_equaliser* equaliser, const tap_data* data, bool first)
{
    const float noise = fmaxf(residual_power(equaliser), equaliser->noise);
    if (first)
        measure_lateness(equaliser, noise);
    const float excess = taps_refine(&equaliser->taps, &equaliser->prior, data, noise);
    if (first)
        equaliser->drift = fminf(fmaxf(equaliser->drift + excess / 2, LEAST_DRIFT), 0.5f);
    taps_residual(&equaliser->taps, data);
}

static void filter(burst_equaliser* equaliser, const payload_screen* screen)
{
    const float noise = noise_now(equaliser);
    const size_t count = equaliser_needs(equaliser) - equaliser->first;
    signals_clear(&equaliser->residual, (ptrdiff_t)count, WINDOW - count);
    screen_weigh(screen, &equaliser->residual, equaliser->first, count, 2);
    mmse_run(&equaliser->linear, &equaliser->residual, &equaliser->taps, noise, &equaliser->window);
}

/* Whether some column is still more guessed than known, as one is that no head came from. */
static bool begin_step(burst_equaliser* equaliser)
{
    bool blind = false;
    for (tap_lag* lag = equaliser->taps.lags; lag < equaliser->taps.lags + TAP_LAGS; lag++)
        for (int t = 0; t < equaliser->taps.columns; t++) {
            blind |= lag->profile > 0 && lag->variances[t] >= lag->profile;
            lag->variances[t] =
                fminf(lag->variances[t] + equaliser->drift * lag->profile, lag->profile);
        }
    equaliser->prior = equaliser->taps;
    return blind;
}

void equaliser_run(burst_equaliser* equaliser, const signals* symbols, const payload_screen* screen)
{
    symbol_window* window = &equaliser->window;
    load_symbols(equaliser, symbols, screen->kept);
    rate_symbols(equaliser);
    mark_known(equaliser);
    window_reset(window);
    const bool blind = begin_step(equaliser);
    const tap_data data = {equaliser->received, window->priors, equaliser->weights, WINDOW,
                           equaliser->residual};
    float precision = 0;
    for (int round = 0; round < (blind ? BLIND_ROUNDS : MOST_ROUNDS); round++) {
        const bool refines = blind || round % 2;
        /* Real symbols can be treated as such once the first round has found their phase. */
        const bool real = window->alphabet->real && round > 0;
        taps_residual(&equaliser->taps, &data);
        if (refines)
            refine_taps(equaliser, &data, round <= 1);
        if (refines || round == 0)
            mmse_set_channel(&equaliser->linear, &equaliser->taps, real);
        filter(equaliser, screen);
        window_decide(window, !real);
        window_update_priors(window, round ? DAMPING : 1);
        const float before = precision;
        precision = matrix_trace(&window->precision);
        if (!blind && fabsf(precision - before) < SETTLED * precision)
            break;
    }
}
