/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/training/summary.h"

void set_forecast(burst_model* model, const known_heads* heads, const matrix* covariance)
{
    matrix* expected = &model->forecast.covariance;
    const float filled = (float)(HEAD_ROWS * ROW_SYMBOLS) / HEAD_SYMBOLS;
    const float senders = (float)heads->count / filled;
    *expected = *covariance;
    matrix_scale(expected, senders, 1 - senders * model->noise);
    model->snr = fmaxf(matrix_trace(expected) / (float)expected->rows - 1, 0.01f);
}

void compare_columns(const matrix* gram, int antennas, burst_model* model, burst_head* findings)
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

void report_noise(const burst_trainer* trainer, const matrix* received, burst_head* findings)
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
