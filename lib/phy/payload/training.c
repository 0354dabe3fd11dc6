/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The simplest model is tried first: a flat channel, with a gain of its own for each row of 16
 * symbols, so that neither a moving channel nor phase noise counts as noise. What that leaves gives
 * the noise's covariance. Two tests on it then say whether the model will do. Echoes show in its
 * correlation with the symbols that were sent, and coloured noise in its correlation with itself.
 * Only if one of them would cost 0.1 dB are taps fitted, and the payload equalised.
 */
#include "phy/payload/training.h"

#include "phy/math/statistics.h"

#include <string.h>

/* Symbols that are read on each side of the heads. */
enum { MARGIN = ROW_FLOATS, SENT_LEAD = 4 * ROW_FLOATS };
/* Of the signal: what the filters' own errors amount to. It bounds the SNR that is reported. */
static const float NOISE_FLOOR = 2e-4f;
/* What is ignored: echoes below this fraction of the noise, and anything below that of the signal.
 */
static const float HARMLESS_BESIDE_NOISE = 0.025f;
static const float HARMLESS_BESIDE_SIGNAL = 2e-3f;
/* The power that the noise's past explains, from which a filter is worth trying. Chance gives
 * 0.011. */
static const float COLOURED = 0.05f;

static int groups_of(const burst_format* format)
{
    return MIN(format->nt, PORTS);
}

void trainer_start(burst_trainer* trainer, arena* memory, const burst_format* format, int antennas)
{
    const int users = coopdsm_scheme_users(format->scheme);
    const size_t count = (size_t)users * HEAD_SYMBOLS;
    trainer->format = format;
    trainer->received = signals_new(memory, antennas, MARGIN, count);
    trainer->white = signals_new(memory, antennas, MARGIN, count + MARGIN);
    trainer->residual = signals_new(memory, antennas, 0, count);
    trainer->sent = signals_new(memory, users * format->nt, SENT_LEAD, count + MARGIN);
    noise_model_start(&trainer->noise, memory, antennas, count);
    for (int heads = 1; heads <= users; heads++) {
        const int terms = antennas * groups_of(format) * heads;
        trainer->echo_thresholds[heads - 1][0] = chance_threshold(terms, 0.02);
        trainer->echo_thresholds[heads - 1][1] = chance_threshold(terms, 1e-4);
    }
}

static int row_column(const burst_trainer* trainer, const known_heads* heads, int head, int row)
{
    return heads->first_column + head + port_antenna(trainer->format, head_row_port(row));
}

/* Leaves the residual. channel[a][t] is the mean of the rows' gains. Sets the noise's floors. */
static void fit_rows(burst_trainer* trainer, const known_heads* heads, matrix* channel)
{
    const int antennas = trainer->received.count;
    int starts[HEAD_ROWS];
    float rows[COOPDSM_MAX_NT] = {0};
    for (int row = 0; row < HEAD_ROWS; row++) {
        starts[row] = head_row_start(row);
        for (int head = 0; head < heads->count; head++)
            rows[row_column(trainer, heads, head, row)]++;
    }
    matrix_set_diagonal(channel, antennas, heads->columns, 0);
    signals_copy(&trainer->received, trainer->noise.count, &trainer->residual);
    for (int antenna = 0; antenna < antennas; antenna++)
        for (int head = 0; head < heads->count; head++) {
            coopdsm_complex* symbols = trainer->residual.at[antenna] + head * HEAD_SYMBOLS;
            coopdsm_complex gains[HEAD_ROWS];
            KERNEL(remove_rows)(symbols, heads->sent[head], starts, HEAD_ROWS, gains);
            for (int row = 0; row < HEAD_ROWS; row++) {
                const int column = row_column(trainer, heads, head, row);
                channel->at[antenna][column] += gains[row] * (1 / rows[column]);
            }
        }
    float strongest = 1e-26f;
    for (int antenna = 0; antenna < antennas; antenna++) {
        float power = 0;
        for (int t = 0; t < heads->columns; t++)
            power += power_of(channel->at[antenna][t]) * rows[t] / HEAD_ROWS;
        strongest = fmaxf(strongest, power);
    }
    /* On cables, an antenna may carry nothing at all until the payload. */
    for (int antenna = 0; antenna < antennas; antenna++)
        trainer->noise.floors[antenna] = NOISE_FLOOR * strongest;
    trainer->noise.degrees = 1 - (float)HEAD_ROWS / HEAD_SYMBOLS;
}

/* The echoes' power over the noise, from the whitened residual, or 0 if chance explains it. */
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
            for (int row = 0; row < HEAD_ROWS; row++) {
                const int start = head_row_start(row);
                const int group = head_row_port(row) % groups;
                correlate(heads->sent[head] + start, left + start - ECHO_SHIFTS / 2, ROW_SYMBOLS,
                          sums[group]);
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
               ? excess / ((float)trainer->noise.count * (float)antennas)
               : 0;
}

static float colour_of(const signals* white, size_t count)
{
    dot_conjugate_kernel* dot = KERNEL(dot_conjugate);
    float sum = 0;
    for (int antenna = 0; antenna < white->count; antenna++)
        for (int lag = 1; lag <= WHITENER_MEMORY; lag++)
            sum +=
                power_of(dot(white->at[antenna] - lag, white->at[antenna], count) / (float)count);
    return sum / (float)white->count;
}

/* From the whitened covariance of the heads. */
static void set_forecast(burst_model* model, const known_heads* heads, const matrix* covariance)
{
    matrix* expected = &model->forecast.covariance;
    const float filled = (float)(HEAD_ROWS * ROW_SYMBOLS) / HEAD_SYMBOLS;
    const float senders = (float)heads->count / filled;
    *expected = *covariance;
    matrix_scale(expected, senders, 1 - senders * model->noise);
    model->snr = fmaxf(matrix_trace(expected) / (float)expected->rows - 1, 0.01f);
}

/* gram = H^H H. Only columns that were in the heads have any energy. */
static void compare_columns(const matrix* gram, int antennas, burst_model* model,
                            burst_head* findings)
{
    float moments[3] = {0};
    findings->transmit_correlation = NAN;
    for (int t = 0; t < gram->rows; t++) {
        const float energy = crealf(gram->at[t][t]);
        moments[0] += energy > 0;
        moments[1] += energy;
        moments[2] += energy * energy;
        for (int u = 0; u < t && antennas > 1; u++) {
            const float both = energy * crealf(gram->at[u][u]);
            if (both > 0)
                findings->transmit_correlation =
                    fmaxf(findings->transmit_correlation, sqrtf(power_of(gram->at[t][u]) / both));
        }
    }
    model->forecast.complete = moments[0] == (float)gram->rows;
    const float unevenness =
        moments[1] > 0 ? moments[0] * moments[2] / (moments[1] * moments[1]) : 1;
    model->forecast.energy_variance = unevenness * (model->forecast.complete ? 1 : 2) - 1;
}

static void report_noise(const burst_trainer* trainer, const matrix* received, burst_head* findings)
{
    const matrix* noise = &trainer->noise.covariance;
    for (int antenna = 0; antenna < noise->rows; antenna++)
        findings->antenna_snr[antenna] =
            fmaxf(crealf(received->at[antenna][antenna]) / crealf(noise->at[antenna][antenna]) - 1,
                  0.001f);
    /* Far below the signal, what the antennas have in common is the sender's own distortion. */
    const float common = noise_common_ratio(&trainer->noise);
    const bool real = matrix_trace(noise) > 5 * HARMLESS_BESIDE_SIGNAL * matrix_trace(received);
    findings->interference_db = common > 1 && real ? 10 * log10f(common) : 0;
}

static void adopt_flat(burst_trainer* trainer, const known_heads* heads, const matrix* channel,
                       burst_head* findings)
{
    burst_model* model = &trainer->model;
    const matrix* whitener = &model->whitener.taps[0];
    matrix covariance, other, gram;
    noise_clean_covariance(&trainer->noise, &trainer->received, &covariance);
    report_noise(trainer, &covariance, findings);
    matrix_adjoint(whitener, &other);
    matrix_multiply(whitener, &covariance, &covariance);
    matrix_multiply(&covariance, &other, &covariance);
    model->dispersive = false;
    model->noise = 1;
    set_forecast(model, heads, &covariance);
    matrix_multiply(whitener, channel, &other);
    matrix_adjoint(&other, &gram);
    matrix_multiply(&gram, &other, &gram);
    compare_columns(&gram, covariance.rows, model, findings);
}

static tap_data spread_over_columns(burst_trainer* trainer, const known_heads* heads)
{
    const size_t count = trainer->noise.count;
    signals sent = trainer->sent;
    sent.count = heads->columns;
    signals_clear(&sent, 0, count + MARGIN);
    for (int head = 0; head < heads->count; head++)
        for (int row = 0; row < HEAD_ROWS; row++) {
            const int start = head_row_start(row);
            memcpy(sent.at[row_column(trainer, heads, head, row)] + head * HEAD_SYMBOLS + start,
                   heads->sent[head] + start, ROW_SYMBOLS * sizeof(coopdsm_complex));
        }
    return (tap_data){trainer->white, sent, trainer->noise.weights, count, trainer->residual};
}

/* Fits taps afresh to the symbols as the whitener gives them. */
static float fit_whitened(burst_trainer* trainer, const tap_data* data)
{
    burst_model* model = &trainer->model;
    whitener_apply(&model->whitener, &trainer->received, data->count, &trainer->white);
    taps_clear(&model->taps, data->received.count, data->sent.count);
    return 1 - taps_fit(&model->taps, data) / (float)data->count;
}

/*
 * The first whitener counted the echoes as noise. What the taps leave gives a better one. Returns
 * that over what the flat model left, which is above 1 if the channel moves too fast for fixed
 * taps.
 */
static float learn_phase_and_noise(burst_trainer* trainer, const known_heads* heads,
                                   const tap_data* data)
{
    burst_model* model = &trainer->model;
    fit_whitened(trainer, data);
    model->phases[0] = model->phases[1] = phase_unknown();
    for (int head = 0; head < heads->count; head++) {
        sender_phase* phase = &model->phases[heads->first_column + head];
        *phase = phase_through_head(data, (size_t)head * HEAD_SYMBOLS);
        phase_advance(phase, (heads->count - 1 - head) * HEAD_SYMBOLS);
    }
    trainer->noise.degrees = 1 - taps_fit(&model->taps, data) / (float)data->count;
    matrix left, colourer;
    noise_clean_covariance(&trainer->noise, &trainer->residual, &left);
    matrix_invert_lower(&model->whitener.taps[0], &colourer);
    matrix_apply(&colourer, &trainer->residual, data->count, &trainer->residual);
    noise_fit(&trainer->noise, &trainer->residual, &model->whitener);
    noise_fit_colour(&trainer->noise, &trainer->residual, &model->whitener);
    return matrix_trace(&left) / ((float)left.rows * trainer->noise.degrees);
}

static void adopt_dispersive(burst_trainer* trainer, const known_heads* heads, const tap_data* data,
                             burst_head* findings)
{
    burst_model* model = &trainer->model;
    matrix covariance;
    noise_clean_covariance(&trainer->noise, &trainer->received, &covariance);
    report_noise(trainer, &covariance, findings);
    const float degrees = fit_whitened(trainer, data);
    noise_clean_covariance(&trainer->noise, &trainer->residual, &covariance);
    model->noise = fmaxf(matrix_trace(&covariance) / ((float)covariance.rows * degrees), 0.5f);
    noise_clean_covariance(&trainer->noise, &trainer->white, &covariance);
    set_forecast(model, heads, &covariance);
    taps_gram(&model->taps, &covariance);
    compare_columns(&covariance, data->received.count, model, findings);
    model->sent = signals_from(&data->sent, (ptrdiff_t)data->count);
    model->dispersive = true;
}

void train(burst_trainer* trainer, const sample_buffer* buffer, const known_heads* heads,
           burst_head* findings)
{
    burst_model* model = &trainer->model;
    noise_model* noise = &trainer->noise;
    const size_t count = noise->count = (size_t)heads->count * HEAD_SYMBOLS;
    const signals with_margin = signals_from(&trainer->received, -MARGIN);
    sample_buffer_match(buffer, &heads->lock, heads->lock.offset - SAMPLES_A_SYMBOL * MARGIN,
                        count + MARGIN, &with_margin);
    matrix channel;
    fit_rows(trainer, heads, &channel);
    noise_fit(noise, &trainer->residual, &model->whitener);
    adopt_flat(trainer, heads, &channel, findings);

    whitener_apply(&model->whitener, &trainer->residual, count, &trainer->white);
    signals_clear(&trainer->white, (ptrdiff_t)count, MARGIN);
    if (noise->clean_count < (float)count)
        signals_weigh(&trainer->white, noise->weights, count, &trainer->white);
    const float harmless = HARMLESS_BESIDE_SIGNAL * model->snr;
    const bool echoes = echo_ratio(trainer, heads) > fmaxf(HARMLESS_BESIDE_NOISE, harmless);
    /* A neighbour's echoes may show only between antennas, which the fit itself must find. */
    const bool coloured = findings->interference_db > 0 ||
                          colour_of(&trainer->white, count) > fmaxf(COLOURED, harmless);
    findings->delay_spread = 0;
    if (echoes || coloured) {
        const whitening_filter flat = model->whitener;
        const tap_data data = spread_over_columns(trainer, heads);
        const bool taps_help =
            learn_phase_and_noise(trainer, heads, &data) < 1 + HARMLESS_BESIDE_NOISE;
        findings->delay_spread = echoes ? taps_delay_spread(&model->taps) : 0;
        if ((echoes && taps_help) || model->whitener.order > 0)
            adopt_dispersive(trainer, heads, &data, findings);
        else
            model->whitener = flat;
    }
    findings->snr = model->snr / model->noise;
}
