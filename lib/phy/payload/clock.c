/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The symbols arrive d(k) = d0 + c k symbols late, for clocks that are a fraction c apart. A Kalman
 * filter follows d and c. The head gives d0, with the Cramer-Rao variance 1 / (3.3 n SNR) for n
 * known symbols, and c starts with the spread of two cheap crystals.
 *
 * On a flat channel the measurement is Gardner's, which needs neither pilots nor the channel:
 *
 *     e = mean over k and the antennas of Re((y[k - 1] - y[k]) conj(y[k - 1/2])).
 *
 * For a raised cosine of roll-off 0.35 and a small error, e has the mean 1.08 S d for the signal's
 * power S. Over K symbols and A antennas its variance is about 0.3 S^2 (0.7 + (2 n + n^2) / A) / K,
 * with n the noise over the signal. The 0.7 is the data's own pattern, which is much the same on
 * every antenna. Echoes bias that detector, so the equaliser makes its own measurement.
 */
#include "phy/payload/clock.h"

#include "phy/format.h"

/* One standard deviation of the clock offset between two radios. */
static const double CLOCK_SPREAD = 25e-6;
static const double GARDNER_GAIN = 1.08;
/* Far beyond any real clock, and keeps what a chunk reads within what the buffer holds. */
static const double MAX_DRIFT = 3e-4;
/* What the drift's variance grows by in a symbol, since oscillators wander. */
static const double DRIFT_WALK = 1e-20;

void clock_begin(symbol_clock* clock, double snr, double symbols)
{
    *clock = (symbol_clock){.value_variance = 1 / (3.3 * HEADER_ROWS * ROW_SYMBOLS * snr) + 1e-5,
                            .slope_variance = CLOCK_SPREAD * CLOCK_SPREAD};
    clock_advance(clock, symbols);
}

void clock_advance(symbol_clock* clock, double symbols)
{
    line_advance(clock, symbols, 0, DRIFT_WALK);
}

void clock_correct(symbol_clock* clock, double error, double variance)
{
    line_correct(clock, fmax(-0.5, fmin(0.5, error)), variance);
    clock->slope = fmax(-MAX_DRIFT, fmin(MAX_DRIFT, clock->slope));
}

/* An error d loses about d^2 (2 + SNR) nats: as signal that is missed, and as interference. */
bool clock_matters(const symbol_clock* clock, double symbols_left, double snr)
{
    symbol_clock at_end = *clock;
    clock_advance(&at_end, symbols_left);
    return at_end.value_variance * (2 + snr) > 4e-3;
}

void clock_measure(symbol_clock* clock, const signals* symbols, const signals* halfway,
                   const float* kept, double snr)
{
    float weights[MATCH_SYMBOLS] = {0};
    int count = 0;
    for (int k = 1; k < MATCH_SYMBOLS; k++) {
        const int clean = (kept[k - 1] >= 1) & (kept[k] >= 1);
        weights[k] = (float)clean;
        count += clean;
    }
    if (count < ROW_FLOATS)
        return;
    signals_weigh(halfway, weights, MATCH_SYMBOLS, halfway);
    dot_conjugate_kernel* dot = KERNEL(dot_conjugate);
    double sum = 0;
    for (int antenna = 0; antenna < symbols->count; antenna++)
        sum += crealf(dot(halfway->at[antenna], symbols->at[antenna] - 1, MATCH_SYMBOLS) -
                      dot(halfway->at[antenna], symbols->at[antenna], MATCH_SYMBOLS));
    const double antennas = symbols->count;
    const double noise = 1 / snr;
    const double spread = 0.3 * (0.7 + (2 * noise + noise * noise) / antennas) / count;
    clock_correct(clock, sum / (GARDNER_GAIN * snr * antennas * count),
                  spread / (GARDNER_GAIN * GARDNER_GAIN));
}
