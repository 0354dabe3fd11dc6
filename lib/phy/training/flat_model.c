/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * y_a[k] = g_a[row] s[k] + n_a[k], with a gain of its own for each row of 16 symbols, so that
 * neither a moving channel nor phase noise counts as noise. Least squares leaves 15/16 of the
 * noise.
 */
#include "phy/training/flat_model.h"

#include "phy/training/summary.h"

/* Of the signal: what the filters' own errors amount to. It bounds the SNR that is reported. */
static const float NOISE_FLOOR = 2e-4f;
/* Heads for which faint hits are looked for, after one that was hit. */
enum { WARY_HEADS = 64 };

void remove_row_gains(burst_trainer* trainer, const known_heads* heads, row_gains* gains)
{
    int starts[HEAD_ROWS];
    for (int row = 0; row < HEAD_ROWS; row++)
        starts[row] = head_row_start(row);
    remove_rows_kernel* remove = KERNEL(remove_rows);
    for (int head = 0; head < heads->count; head++)
        for (int antenna = 0; antenna < trainer->residual.count; antenna++)
            remove(trainer->residual.at[antenna] + head * HEAD_SYMBOLS, heads->sent[head], starts,
                   HEAD_ROWS, gains->at[head][antenna]);
}

/*
 * channel[a][t] is the mean of the gains from row `first` to `end`, with the noise's weights if
 * asked.
 */
static void average_rows(const burst_trainer* trainer, const known_heads* heads,
                         const row_gains* gains, int first, int end, bool weighted, matrix* channel)
{
    const int antennas = trainer->received.count;
    float totals[COOPDSM_MAX_NT] = {0};
    matrix_set_diagonal(channel, antennas, heads->columns, 0);
    for (int head = 0; head < heads->count; head++)
        for (int row = first; row < end; row++) {
            const float* weights =
                trainer->noise.weights + head * HEAD_SYMBOLS + head_row_start(row);
            const float weight =
                weighted ? MIN(weights[0], MIN(weights[ROW_SYMBOLS / 2], weights[ROW_SYMBOLS - 1]))
                         : 1;
            const int column = row_column(trainer, heads, head, row);
            totals[column] += weight;
            for (int antenna = 0; antenna < antennas; antenna++)
                channel->at[antenna][column] += gains->at[head][antenna][row] * weight;
        }
    for (int antenna = 0; antenna < antennas; antenna++)
        for (int t = 0; t < heads->columns; t++)
            channel->at[antenna][t] *= totals[t] > 0 ? 1 / totals[t] : 0;
}

/* On cables, an antenna may carry nothing at all until the payload, so all get the same floor. */
static void set_floors(noise_model* noise, const matrix* channel)
{
    float strongest = 1e-26f;
    for (int antenna = 0; antenna < channel->rows; antenna++)
        strongest = fmaxf(strongest, energy_of(channel->at[antenna], (size_t)channel->columns) /
                                         (float)channel->columns);
    for (int antenna = 0; antenna < channel->rows; antenna++)
        noise->floors[antenna] = NOISE_FLOOR * strongest;
}

/* The same with the weights, and after the whitener. Row t of the result is conj(column t). */
static void whitened_columns(const burst_trainer* trainer, const known_heads* heads,
                             const row_gains* gains, int first, int end, matrix* columns)
{
    matrix channel;
    average_rows(trainer, heads, gains, first, end, true, &channel);
    matrix_multiply(&trainer->model.whitener.taps[0], &channel, &channel);
    matrix_adjoint(&channel, columns);
}

static float row_energy(const matrix* m, int row)
{
    return energy_of(m->at[row], (size_t)m->columns);
}

/* Whether something has hit the head that is not far below the signal. */
static bool was_hit(const burst_trainer* trainer)
{
    const noise_model* noise = &trainer->noise;
    const float limit = 1 / (1 + trainer->model.snr / 8);
    int hit = 0;
    for (size_t k = 0; k < noise->count && noise->clean_count < (float)noise->count; k++)
        hit += noise->weights[k] < limit;
    return hit > 0;
}

/*
 * The energy by which a column of the head's second half lies off that of its first, beyond chance.
 */
static float half_head_movement(const burst_trainer* trainer, const known_heads* heads,
                                const row_gains* gains)
{
    matrix early, late;
    whitened_columns(trainer, heads, gains, 0, HEAD_ROWS / 2, &early);
    whitened_columns(trainer, heads, gains, HEAD_ROWS / 2, HEAD_ROWS, &late);
    float sum = 0;
    for (int t = 0; t < late.rows; t++) {
        coopdsm_complex along = 0;
        for (int a = 0; a < late.columns; a++)
            along += conjf(early.at[t][a]) * late.at[t][a];
        sum += row_energy(&late, t) - power_of(along) / (row_energy(&early, t) + 1e-9f);
    }
    const float by_chance =
        4.0f * (float)((late.columns - 1) * late.rows) / trainer->noise.clean_count;
    return fmaxf(sum / (float)late.rows - 3 * by_chance, 0);
}

static void set_directions(burst_trainer* trainer, const known_heads* heads, const row_gains* gains)
{
    payload_forecast* forecast = &trainer->model.forecast;
    matrix* directions = &forecast->directions;
    directions->rows = 0;
    if (!trainer->wary || !forecast->complete || heads->count > 1 || trainer->received.count == 1)
        return;
    const float apart = HEAD_SYMBOLS / 2.0f;
    forecast->movement = half_head_movement(trainer, heads, gains) / (apart * apart);
    matrix_adjoint(&trainer->model.channel, directions);
    for (int t = 0; t < directions->rows; t++) {
        const float scale = 1 / sqrtf(row_energy(directions, t));
        for (int a = 0; a < directions->columns; a++)
            directions->at[t][a] *= scale;
    }
}

static void fit_noise(burst_trainer* trainer, const known_heads* heads, row_gains* gains)
{
    matrix channel;
    signals_copy(&trainer->received, trainer->noise.count, &trainer->residual);
    remove_row_gains(trainer, heads, gains);
    average_rows(trainer, heads, gains, 0, HEAD_ROWS, false, &channel);
    set_floors(&trainer->noise, &channel);
    trainer->noise.degrees = 1 - (float)HEAD_ROWS / HEAD_SYMBOLS;
    noise_fit(&trainer->noise, &trainer->residual, &trainer->model.whitener);
}

void adopt_flat(burst_trainer* trainer, const known_heads* heads, burst_head* findings)
{
    burst_model* model = &trainer->model;
    row_gains gains;
    fit_noise(trainer, heads, &gains);
    model->dispersive = false;
    model->noise = 1;

    matrix covariance, other;
    noise_clean_covariance(&trainer->noise, &trainer->received, &covariance);
    report_noise(trainer, &covariance, findings);
    trainer->noise_fraction = matrix_trace(&trainer->noise.covariance) / matrix_trace(&covariance);
    matrix_adjoint(&model->whitener.taps[0], &other);
    matrix_multiply(&model->whitener.taps[0], &covariance, &covariance);
    matrix_multiply(&covariance, &other, &covariance);
    set_forecast(model, heads, &covariance);

    whitened_columns(trainer, heads, &gains, HEAD_ROWS - PORTS, HEAD_ROWS, &other);
    model->forecast.latest_energy = 0;
    for (int t = 0; t < other.rows; t++)
        model->forecast.latest_energy +=
            row_energy(&other, t) / (float)MIN(trainer->format->nt, PORTS);
    whitened_columns(trainer, heads, &gains, 0, HEAD_ROWS, &other);
    matrix_adjoint(&other, &model->channel);
    matrix_multiply(&other, &model->channel, &other);
    compare_columns(&other, covariance.rows, model, findings);
    trainer->wary = was_hit(trainer) ? WARY_HEADS : MAX(trainer->wary - 1, 0);
    set_directions(trainer, heads, &gains);
    /* Where the mean gains lack some of the signal, the channel has moved, and does so further. */
    const float trained = (float)(MIN(trainer->format->nt, PORTS) * heads->count);
    const float still = matrix_trace(&other) / (trained * (float)covariance.rows);
    const float by_chance =
        3 * sqrtf((1 + 2 * model->snr) / (trainer->noise.clean_count * (float)covariance.rows));
    const float moved = fmaxf(model->snr / (float)heads->count - still - by_chance, 0);
    model->pilot_symbols = 1 / (trained / fmaxf(trainer->noise.clean_count, 1) + 3 * moved);
}
