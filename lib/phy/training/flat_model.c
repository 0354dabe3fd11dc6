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

/* channel[a][t] is the weighted mean of the gains, and `latest` has the last row's of each port. */
static void average_rows(const burst_trainer* trainer, const known_heads* heads,
                         const row_gains* gains, bool weighted, matrix* channel, matrix* latest)
{
    const int antennas = trainer->received.count;
    float totals[COOPDSM_MAX_NT] = {0};
    matrix_set_diagonal(channel, antennas, heads->columns, 0);
    matrix_set_diagonal(latest, antennas, PORTS, 0);
    for (int head = 0; head < heads->count; head++)
        for (int row = 0; row < HEAD_ROWS; row++) {
            const float* weights =
                trainer->noise.weights + head * HEAD_SYMBOLS + head_row_start(row);
            const float weight =
                weighted
                    ? fminf(weights[0], fminf(weights[ROW_SYMBOLS / 2], weights[ROW_SYMBOLS - 1]))
                    : 1;
            const int column = row_column(trainer, heads, head, row);
            totals[column] += weight;
            for (int antenna = 0; antenna < antennas; antenna++) {
                const coopdsm_complex gain = gains->at[head][antenna][row];
                channel->at[antenna][column] += gain * weight;
                latest->at[antenna][row % PORTS] = gain * weight;
            }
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

static void gram_after(const matrix* whitener, const matrix* channel, matrix* gram)
{
    matrix whitened;
    matrix_multiply(whitener, channel, &whitened);
    matrix_adjoint(&whitened, gram);
    matrix_multiply(gram, &whitened, gram);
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

/* Where the mean of the rows' gains holds all their power, the channel has stood still. */
static void set_directions(burst_trainer* trainer, const known_heads* heads, const matrix* channel)
{
    burst_model* model = &trainer->model;
    matrix whitened;
    matrix* directions = &model->forecast.directions;
    directions->rows = 0;
    if (!trainer->wary || !model->forecast.complete || heads->count > 1 || channel->rows == 1)
        return;
    matrix_multiply(&model->whitener.taps[0], channel, &whitened);
    matrix_adjoint(&whitened, directions);
    float total = 0;
    for (int t = 0; t < directions->rows; t++) {
        const float energy = energy_of(directions->at[t], (size_t)directions->columns);
        total += energy / (float)(directions->rows * directions->columns);
        for (int a = 0; a < directions->columns; a++)
            directions->at[t][a] /= sqrtf(energy);
    }
    if (total < 0.85f * model->snr)
        directions->rows = 0;
}

void adopt_flat(burst_trainer* trainer, const known_heads* heads, burst_head* findings)
{
    burst_model* model = &trainer->model;
    const matrix* whitener = &model->whitener.taps[0];
    row_gains gains;
    matrix channel, latest;
    signals_copy(&trainer->received, trainer->noise.count, &trainer->residual);
    remove_row_gains(trainer, heads, &gains);
    average_rows(trainer, heads, &gains, false, &channel, &latest);
    set_floors(&trainer->noise, &channel);
    trainer->noise.degrees = 1 - (float)HEAD_ROWS / HEAD_SYMBOLS;
    noise_fit(&trainer->noise, &trainer->residual, &model->whitener);
    if (trainer->noise.clean_count < (float)trainer->noise.count)
        average_rows(trainer, heads, &gains, true, &channel, &latest);
    matrix covariance, other, gram;
    noise_clean_covariance(&trainer->noise, &trainer->received, &covariance);
    report_noise(trainer, &covariance, findings);
    matrix_adjoint(whitener, &other);
    matrix_multiply(whitener, &covariance, &covariance);
    matrix_multiply(&covariance, &other, &covariance);
    model->dispersive = false;
    model->noise = 1;
    set_forecast(model, heads, &covariance);
    gram_after(whitener, &latest, &gram);
    model->forecast.latest_energy = matrix_trace(&gram) / PORTS;
    gram_after(whitener, &channel, &gram);
    compare_columns(&gram, covariance.rows, model, findings);
    trainer->wary = was_hit(trainer) ? WARY_HEADS : MAX(trainer->wary - 1, 0);
    set_directions(trainer, heads, &channel);
}
