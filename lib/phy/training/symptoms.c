/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * With a white residual e, the correlation |sum of conj(s[k]) e[k + l]|^2 / n at each lag l is a
 * unit exponential for each pair of antennas. What the lags have beyond that is the echoes' energy
 * over the noise. Likewise the sum of |autocorrelation|^2 is the part of e that its past explains.
 */
#include "phy/training/symptoms.h"

#include "phy/math/statistics.h"

/* Echoes below this fraction of the noise cost less than 0.1 dB. */
static const float HARMLESS_BESIDE_NOISE = 0.025f;
/* The part that the past explains, from which a filter is worth trying. Chance gives 0.006. */
static const float COLOURED = 0.03f;
enum { COLOUR_LAGS = 4 };

_Static_assert((int)ROW_IDENTITY == (int)COMPLEX_IN_A_ROW, "the rest of a header row is real");

static int groups_of(const burst_format* format)
{
    return MIN(format->nt, PORTS);
}

void symptoms_start(burst_trainer* trainer, int antennas)
{
    const burst_format* format = trainer->format;
    const int users = coopdsm_scheme_users(format->scheme);
    for (int heads = 1; heads <= users; heads++) {
        const int terms = antennas * groups_of(format) * heads;
        trainer->echo_thresholds[heads - 1][0] = chance_threshold(terms, 0.02);
        trainer->echo_thresholds[heads - 1][1] = chance_threshold(terms, 1e-4);
    }
}

/*
 * The echoes' power over the noise, from the header's whitened residual, or 0 if chance explains
 * it.
 */
static float echo_ratio(const burst_trainer* trainer, const known_heads* heads)
{
    const int antennas = trainer->white.count;
    const int groups = groups_of(trainer->format);
    correlate_shifts_kernel* correlate = KERNEL(correlate_shifts);
    float scores[ECHO_SHIFTS] = {0};
    for (int antenna = 0; antenna < antennas; antenna++)
        for (int head = 0; head < heads->count; head++) {
            const coopdsm_complex* left = trainer->white.at[antenna] + head * HEAD_SYMBOLS;
            coopdsm_complex sums[PORTS][ECHO_SHIFTS] = {0};
            float counts[PORTS] = {0};
            for (int row = PREAMBLE_ROWS; row < HEAD_ROWS; row++) {
                const int start = head_row_start(row);
                const int group = head_row_port(row) % groups;
                correlate(heads->sent[head] + start, left + start - ECHO_SHIFTS / 2, sums[group]);
                counts[group] += ROW_SYMBOLS;
            }
            for (int group = 0; group < groups; group++)
                for (int shift = 0; shift < ECHO_SHIFTS; shift++)
                    scores[shift] += power_of(sums[group][shift]) / counts[group];
        }
    const float* thresholds = trainer->echo_thresholds[heads->count - 1];
    const float terms = (float)(antennas * groups * heads->count);
    float excess = 0;
    for (int shift = 0; shift < ECHO_SHIFTS; shift++)
        excess += scores[shift] > thresholds[0] ? scores[shift] - terms : 0;
    return excess > 2 * (thresholds[1] - terms)
               ? excess / (float)(heads->count * HEADER_ROWS * ROW_SYMBOLS * antennas)
               : 0;
}

static float colour_of(const signals* white, size_t count)
{
    dot_conjugate_kernel* dot = KERNEL(dot_conjugate);
    float sum = 0;
    for (int antenna = 0; antenna < white->count; antenna++)
        for (int lag = 1; lag <= COLOUR_LAGS; lag++)
            sum +=
                power_of(dot(white->at[antenna] - lag, white->at[antenna], count) / (float)count);
    return sum / (float)white->count;
}

bool shows_echoes(burst_trainer* trainer, const known_heads* heads)
{
    const noise_model* noise = &trainer->noise;
    whitener_apply(&trainer->model.whitener, &trainer->residual, noise->count, &trainer->white);
    signals_clear(&trainer->white, (ptrdiff_t)noise->count, ECHO_SHIFTS / 2);
    if (noise->clean_count < (float)noise->count)
        signals_weigh(&trainer->white, noise->weights, noise->count, &trainer->white);
    return echo_ratio(trainer, heads) >
           fmaxf(HARMLESS_BESIDE_NOISE, HARMLESS_BESIDE_SIGNAL / trainer->noise_fraction);
}

bool shows_colour(const burst_trainer* trainer)
{
    return colour_of(&trainer->white, trainer->noise.count) >
           fmaxf(COLOURED, HARMLESS_BESIDE_SIGNAL / trainer->noise_fraction);
}
