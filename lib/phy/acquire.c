/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/acquire.h"

#include "phy/search.h"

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

void acquirer_start(burst_acquirer* acquirer, const burst_format* format, int antennas)
{
    acquirer->format = format;
    acquirer->antennas = antennas;
    acquirer->groups = MIN(format->nt, PORTS);
    acquirer->threshold = chance_threshold(acquirer->groups * antennas, 3e-4);
    int place = 0;
    for (int group = 0; group < acquirer->groups; group++) {
        for (int row = 0; row < HEADER_ROWS; row++)
            if (row_port(row) % acquirer->groups == group)
                add_row(acquirer, place++, row);
        acquirer->group_starts[group + 1] = place;
    }
}

static void correlate_antenna(burst_acquirer* acquirer, const sample_buffer* buffer, int antenna,
                              int64_t peak)
{
    float* re = acquirer->re[antenna];
    float* im = acquirer->im[antenna];
    float power[ACQUIRE_SAMPLES / ROW_FLOATS];
    const coopdsm_complex* samples =
        sample_buffer_at(buffer, antenna, peak + 2 * PREAMBLE_SYMBOLS - MIDDLE - PULSE_CENTRE);
    KERNEL(filter_to_planes)(samples, buffer->pulse.taps[0], ACQUIRE_SAMPLES, re, im, power);
    float energy = 1e-30f;
    for (size_t i = 0; i < COUNT_OF(power); i++)
        energy += power[i];
    acquirer->weights[antenna] = ACQUIRE_SAMPLES / energy;

    correlate_lags_kernel* correlate = KERNEL(correlate_lags);
    for (int place = 0; place < HEADER_ROWS; place++) {
        const int start = 2 * ROW_SYMBOLS * acquirer->rows[place];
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

bool acquire(burst_acquirer* acquirer, const sample_buffer* buffer, int64_t peak, burst_lock* lock)
{
    float scores[BINS][LAGS] = {0};
    score_bins_kernel* score = KERNEL(score_bins);
    for (int antenna = 0; antenna < acquirer->antennas; antenna++) {
        correlate_antenna(acquirer, buffer, antenna, peak);
        for (int group = 0; group < acquirer->groups; group++) {
            const int first = acquirer->group_starts[group];
            score(acquirer->sums[antenna] + first, acquirer->bin_phasors + first,
                  (size_t)(acquirer->group_starts[group + 1] - first),
                  group_weight(acquirer, antenna, group), scores);
        }
    }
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
    lock->anchor = peak;
    lock->carrier =
        coarse + BIN_WIDTH * vertex(amplitude_at(acquirer, lag, coarse - BIN_WIDTH), top,
                                    amplitude_at(acquirer, lag, coarse + BIN_WIDTH), 1);
    lock->offset = lag - MIDDLE +
                   vertex(amplitude_at(acquirer, lag - 1, coarse), top,
                          amplitude_at(acquirer, lag + 1, coarse), 1);
    return true;
}

static void identity_llrs(const burst_acquirer* acquirer, int lag, float* llrs)
{
    /* Turned by an eighth, each of a pair's Gray bits lies on an axis. */
    const coopdsm_complex phasor = (coopdsm_complex)phasor_of(0.125 - lag_carrier(lag));
    for (int pair = 0; pair < WORD_CODED_BITS / 2; pair++) {
        const int at = 2 * (identity_position(pair) - PREAMBLE_SYMBOLS) + lag;
        coopdsm_complex step = 0;
        for (int antenna = 0; antenna < acquirer->antennas; antenna++) {
            const float* re = acquirer->re[antenna] + at;
            const float* im = acquirer->im[antenna] + at;
            step += complex_of(*re, *im) * complex_of(re[-2], -im[-2]) * acquirer->weights[antenna];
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
