/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A burst that starts d samples after a chirp's peak has the carrier f = d / 128, to within the
 * peak's width. So the identity s is tried at 16 lags d, each with 16 carriers around its own:
 *
 *     sum over antennas a and transmit antennas g of
 *         |sum over the symbols k from g of conj(s[k]) z_a[d + 2 k] e^(-2 pi j f k)|^2 / (n_g P_a).
 *
 * Again each term is a unit exponential with noise alone.
 */
#include "phy/sync/acquire.h"

#include "phy/interference/normaliser.h"
#include "phy/math/statistics.h"

#include <volk/volk.h>

#include <string.h>

enum { LAGS = ROW_FLOATS, BINS = ROW_FLOATS, MIDDLE = ROW_FLOATS / 2 };
static const double BIN_WIDTH = 1.0 / 1024;

static double lag_carrier(int lag)
{
    return (double)(lag - MIDDLE) / CHIRP_COUPLING;
}

static double bin_carrier(double bin)
{
    return (bin - (BINS - 1) / 2.0) * BIN_WIDTH;
}

static void set_lane(complex_row* row, int lane, double _Complex value)
{
    row->re[lane] = (float)creal(value);
    row->im[lane] = (float)cimag(value);
}

static void add_row(burst_acquirer* acquirer, int place, int row)
{
    acquirer->rows[place] = row;
    for (int lane = 0; lane < ROW_FLOATS; lane++) {
        for (int k = 0; k < ROW_IDENTITY; k++) {
            const int symbol = row_start(row) + k;
            set_lane(&acquirer->known[place][k], lane,
                     conjf(acquirer->format->known[symbol]) *
                         phasor_of(-lag_carrier(lane) * symbol));
        }
        set_lane(&acquirer->bin_phasors[place], lane,
                 phasor_of(-bin_carrier(lane) * row_start(row)));
    }
}

void acquirer_start(burst_acquirer* acquirer, arena* memory, const burst_format* format,
                    int antennas)
{
    acquirer->format = format;
    acquirer->antennas = antennas;
    acquirer->groups = MIN(format->nt, PORTS);
    acquirer->thresholds[0] = chance_threshold(acquirer->groups * antennas, 3e-4);
    acquirer->thresholds[1] = chance_threshold(acquirer->groups * antennas, 5e-5);
    acquirer->filtered = signals_new(memory, antennas, 0, ACQUIRE_SAMPLES);
    int place = 0;
    for (int group = 0; group < acquirer->groups; group++) {
        for (int row = 0; row < HEADER_ROWS; row++)
            if (row_port(row) % acquirer->groups == group)
                add_row(acquirer, place++, row);
        acquirer->group_starts[group + 1] = place;
    }
}

static void correlate_antenna(burst_acquirer* acquirer, int antenna, const float* energies)
{
    float* re = acquirer->re[antenna];
    float* im = acquirer->im[antenna];
    volk_32fc_deinterleave_32f_x2(re, im, acquirer->filtered.at[antenna], ACQUIRE_SAMPLES);
    float energy = 1e-30f;
    for (size_t row = 0; row < ACQUIRE_SAMPLES / ROW_FLOATS; row++)
        energy += energies[row];
    acquirer->weights[antenna] = ACQUIRE_SAMPLES / energy;

    correlate_lags_kernel* correlate = KERNEL(correlate_lags);
    for (int place = 0; place < HEADER_ROWS; place++) {
        const int start = SAMPLES_A_SYMBOL * ROW_SYMBOLS * acquirer->rows[place];
        correlate(re + start, im + start, acquirer->known[place], ROW_IDENTITY,
                  &acquirer->sums[antenna][place]);
    }
}

static float group_weight(const burst_acquirer* acquirer, int antenna, int group)
{
    const int rows = acquirer->group_starts[group + 1] - acquirer->group_starts[group];
    return acquirer->weights[antenna] / (float)(rows * ROW_IDENTITY);
}

/* The root of the score at any carrier, where the bins of a lag reach only so far. */
static double amplitude_at(const burst_acquirer* acquirer, int lag, double carrier)
{
    coopdsm_complex phasors[HEADER_ROWS];
    const coopdsm_complex step =
        (coopdsm_complex)phasor_of((lag_carrier(lag) - carrier) * ROW_SYMBOLS);
    phasors[0] = 1;
    for (int row = 1; row < HEADER_ROWS; row++)
        phasors[row] = phasors[row - 1] * step;
    double score = 0;
    for (int antenna = 0; antenna < acquirer->antennas; antenna++)
        for (int group = 0, place = 0; group < acquirer->groups; group++) {
            coopdsm_complex sum = 0;
            for (; place < acquirer->group_starts[group + 1]; place++) {
                const complex_row* sums = &acquirer->sums[antenna][place];
                sum += complex_of(sums->re[lag], sums->im[lag]) * phasors[acquirer->rows[place]];
            }
            score += power_of(sum) * group_weight(acquirer, antenna, group);
        }
    return sqrt(score);
}

/* Where the parabola through three values peaks, within `limit` of the middle one. */
static double vertex(double before, double middle, double after, double limit)
{
    const double bend = 2 * middle - before - after;
    return bend > 0 ? fmax(-limit, fmin(limit, (after - before) / (2 * bend))) : 0;
}

void acquirer_look(burst_acquirer* acquirer, const sample_buffer* buffer, const burst_lock* peak,
                   int shift)
{
    acquirer->guess = *peak;
    acquirer->guess.anchor += shift;
    acquirer->guess.carrier += (double)shift / CHIRP_COUPLING;
    acquirer->threshold = acquirer->thresholds[shift != 0];
    burst_lock header = acquirer->guess;
    header.anchor += SAMPLES_A_SYMBOL * PREAMBLE_SYMBOLS - MIDDLE;
    row_energies energies;
    sample_buffer_filter(buffer, &header, ACQUIRE_SAMPLES, &acquirer->filtered);
    normalise(&acquirer->filtered, ACQUIRE_SAMPLES, &energies);

    memset(acquirer->scores, 0, sizeof acquirer->scores);
    score_bins_kernel* score = KERNEL(score_bins);
    for (int antenna = 0; antenna < acquirer->antennas; antenna++) {
        correlate_antenna(acquirer, antenna, energies.at[antenna]);
        for (int group = 0; group < acquirer->groups; group++) {
            const int first = acquirer->group_starts[group];
            score(acquirer->sums[antenna] + first, acquirer->bin_phasors + first,
                  (size_t)(acquirer->group_starts[group + 1] - first),
                  group_weight(acquirer, antenna, group), acquirer->scores);
        }
    }
}

/*
 * The rows repeat every 16 symbols, so an echo 8 samples away can pass for the burst with a carrier
 * 1/16 off. That is why the best place may not be the last.
 */
bool acquirer_next(burst_acquirer* acquirer, burst_lock* lock)
{
    float(*scores)[LAGS] = acquirer->scores;
    int bin = 0;
    int lag = 1;
    for (int b = 0; b < BINS; b++)
        for (int l = 1; l < LAGS - 1; l++)
            if (scores[b][l] > scores[bin][lag]) {
                bin = b;
                lag = l;
            }
    if (!(scores[bin][lag] > acquirer->threshold))
        return false;

    const double coarse = lag_carrier(lag) + bin_carrier(bin);
    const double top = sqrt((double)scores[bin][lag]);
    *lock = acquirer->guess;
    lock->carrier +=
        coarse + BIN_WIDTH * vertex(amplitude_at(acquirer, lag, coarse - BIN_WIDTH), top,
                                    amplitude_at(acquirer, lag, coarse + BIN_WIDTH), 1);
    lock->offset = lag - MIDDLE +
                   vertex(amplitude_at(acquirer, lag - 1, coarse), top,
                          amplitude_at(acquirer, lag + 1, coarse), 1);
    for (int b = 0; b < BINS; b++)
        for (int l = MAX(lag - 2, 0); l <= MIN(lag + 2, LAGS - 1); l++)
            scores[b][l] = 0;
    return true;
}

static void identity_llrs(const burst_acquirer* acquirer, int lag, float* llrs)
{
    /* Rotated by an eighth of a cycle, each of a pair's Gray bits lies on an axis. */
    const coopdsm_complex phasor = (coopdsm_complex)phasor_of(0.125 - lag_carrier(lag));
    for (int pair = 0; pair < WORD_CODED_BITS / 2; pair++) {
        const int at = SAMPLES_A_SYMBOL * (identity_position(pair) - PREAMBLE_SYMBOLS) + lag;
        coopdsm_complex step = 0;
        for (int antenna = 0; antenna < acquirer->antennas; antenna++) {
            const float* re = acquirer->re[antenna] + at;
            const float* im = acquirer->im[antenna] + at;
            step += complex_of(*re, *im) *
                    complex_of(re[-SAMPLES_A_SYMBOL], -im[-SAMPLES_A_SYMBOL]) *
                    acquirer->weights[antenna];
        }
        step *= phasor;
        const uint8_t* flips = acquirer->format->whitening + 2 * pair;
        llrs[2 * pair] = flips[0] ? cimagf(step) : -cimagf(step);
        llrs[2 * pair + 1] = flips[1] ? crealf(step) : -crealf(step);
    }
}

bool acquire_identity(const burst_acquirer* acquirer, word_decoder* decoder,
                      burst_identity* identity)
{
    for (int attempt = 1; attempt < LAGS; attempt++) {
        float llrs[WORD_CODED_BITS];
        identity_llrs(acquirer, MIDDLE + (attempt % 2 ? attempt / 2 : -attempt / 2), llrs);
        if (identity_decode(decoder, llrs, identity))
            return true;
    }
    return false;
}
