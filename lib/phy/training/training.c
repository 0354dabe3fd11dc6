/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The flat model is tried first, and gives the noise's covariance. Two tests on its residual then
 * say whether it will do. Only if echoes or coloured noise show are taps fitted, and the payload is
 * equalised only if the taps promise more.
 */
#include "phy/training/training.h"

#include "phy/training/flat_model.h"
#include "phy/training/summary.h"
#include "phy/training/symptoms.h"

#include <string.h>

/* Symbols that are read on each side of the heads. */
enum { MARGIN = ROW_FLOATS, SENT_LEAD = 4 * ROW_FLOATS };
/* How many times as much a moving channel disturbs the equaliser as the fit to the head. */
static const float MOVEMENT_AHEAD = 5;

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
    symptoms_start(trainer, antennas);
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

/* The first whitener counted the echoes as noise. What the taps leave gives a better one. */
static void learn_phase_and_noise(burst_trainer* trainer, const known_heads* heads,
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
    matrix colourer;
    matrix_invert_lower(&model->whitener.taps[0], &colourer);
    matrix_apply(&colourer, &trainer->residual, data->count, &trainer->residual);
    noise_fit(&trainer->noise, &trainer->residual, &model->whitener);
    noise_fit_colour(&trainer->noise, &trainer->residual, &model->whitener);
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
    model->forecast.directions.rows = 0;
    model->pilot_symbols = trainer->noise.clean_count / (float)heads->columns;
    model->dispersive = true;
}

/*
 * What two models compete for: the capacity of the head, if its noise were `worse` times as strong.
 * Symbols that a model calls hit do not count for it.
 */
static float merit(const burst_trainer* trainer, int columns, float worse)
{
    eigensystem system;
    eigensystem_of(&trainer->model.forecast.covariance, &system);
    float nats = 0;
    for (int i = 0; i < MIN(system.vectors.rows, columns); i++)
        nats += log1pf(fmaxf(system.values[i] - 1, 0) / (trainer->model.noise * worse));
    return nats * trainer->noise.clean_count;
}

/*
 * The part of the taps' residual that a gain for each row explains beyond chance. It comes from a
 * channel that moves, and will be several times as much in the payload. Spoils the residual.
 */
static float movement(burst_trainer* trainer, const known_heads* heads)
{
    matrix before, after;
    row_gains gains;
    noise_clean_covariance(&trainer->noise, &trainer->residual, &before);
    remove_row_gains(trainer, heads, &gains);
    noise_clean_covariance(&trainer->noise, &trainer->residual, &after);
    const float by_chance = 1.5f * HEAD_ROWS / HEAD_SYMBOLS;
    return fmaxf(1 - matrix_trace(&after) / matrix_trace(&before) - by_chance, 0);
}

/* Returns whether taps do better than the flat model, which they replace either way. */
static bool try_taps(burst_trainer* trainer, const known_heads* heads, bool echoes,
                     burst_head* findings)
{
    const float flat = merit(trainer, heads->columns, 1);
    const tap_data data = spread_over_columns(trainer, heads);
    learn_phase_and_noise(trainer, heads, &data);
    findings->delay_spread = echoes ? taps_delay_spread(&trainer->model.taps) : 0;
    if (!echoes && trainer->model.whitener.order == 0)
        return false;
    adopt_dispersive(trainer, heads, &data, findings);
    /* Where the two are close, the symptoms decide. */
    return merit(trainer, heads->columns, 0.9f + MOVEMENT_AHEAD * movement(trainer, heads)) > flat;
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
    adopt_flat(trainer, heads, findings);

    const bool echoes = shows_echoes(trainer, heads);
    /* A neighbour's echoes may show only between antennas, which the fit itself must find. */
    const bool coloured = findings->interference_db > 0 || shows_colour(trainer);
    findings->delay_spread = 0;
    if ((echoes || coloured) && !try_taps(trainer, heads, echoes, findings))
        adopt_flat(trainer, heads, findings);
    findings->snr = model->snr / model->noise;
}
