/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The phase is a line plus a random walk whose variance grows by q a symbol. A block of B symbols
 * measures it with the variance s = N / (2 E), for the signal's energy E and the noise N. The
 * second differences of such measurements have the variance 6 s + q B, which gives q.
 */
#include "phy/equaliser/phase.h"

#include "phy/format.h"

enum { BLOCK = 48, BLOCKS = HEAD_SYMBOLS / BLOCK };
/* Too little for a head to show, and cheap to allow for: a linewidth of 3e-6 symbol rates. */
static const double LEAST_WALK = 2e-5;
/* Radians a symbol: about as far as a lock's carrier can be off. */
static const double FREQUENCY_SPREAD = 2e-3;

sender_phase phase_unknown(void)
{
    return (sender_phase){.line.slope_variance = FREQUENCY_SPREAD * FREQUENCY_SPREAD,
                          .walk = LEAST_WALK};
}

void phase_advance(sender_phase* phase, double symbols)
{
    line_advance(&phase->line, symbols, phase->walk, 1e-13);
}

static void measure(const tap_data* data, size_t start, double* phases, double* variances)
{
    for (int block = 0; block < BLOCKS; block++, start += BLOCK) {
        coopdsm_complex match = 0;
        float energy = 1e-30f;
        float noise = 0;
        for (int a = 0; a < data->received.count; a++)
            for (size_t k = start; k < start + BLOCK; k++) {
                const coopdsm_complex fitted = data->received.at[a][k] - data->residual.at[a][k];
                match += conjf(fitted) * data->received.at[a][k] * data->weights[k];
                energy += power_of(fitted) * data->weights[k];
                noise += power_of(data->residual.at[a][k]) * data->weights[k];
            }
        /* The phase error is itself a part of the residual. */
        noise = fmaxf(noise - power_of(match - energy) / energy, 0);
        const double before = block ? phases[block - 1] : 0;
        phases[block] = before + remainder(cargf(match) - before, 2 * M_PI);
        variances[block] =
            fmin(noise / (float)(BLOCK * data->received.count) / (2 * energy), 10) + 1e-7;
    }
}

/* 0 unless the second differences are more than twice what the noise explains. */
static double walk_of(const double* phases, const double* variances)
{
    double found = 0;
    double expected = 0;
    double weights = 0;
    for (int i = 1; i + 1 < BLOCKS; i++) {
        const double bend = phases[i - 1] - 2 * phases[i] + phases[i + 1];
        const double variance = variances[i - 1] + 4 * variances[i] + variances[i + 1];
        found += bend * bend / variance;
        expected += 1;
        weights += 1 / variance;
    }
    return found > 2.2 * expected ? (found - expected) / (weights * BLOCK) : 0;
}

sender_phase phase_through_head(const tap_data* data, size_t start)
{
    double phases[BLOCKS], variances[BLOCKS];
    measure(data, start, phases, variances);
    const double walk = walk_of(phases, variances);
    sender_phase phase = phase_unknown();
    phase.walk = walk;
    phase.line.value_variance = 10;
    for (int block = 0; block < BLOCKS; block++) {
        line_correct(&phase.line, phases[block] - phase.line.value, variances[block]);
        phase_advance(&phase, block + 1 < BLOCKS ? BLOCK : BLOCK / 2);
    }
    phase.walk = fmax(walk, LEAST_WALK);

    for (int row = 0; row < HEAD_SYMBOLS; row += ROW_FLOATS) {
        const double middle = row + ROW_FLOATS / 2.0;
        const double place = middle / BLOCK - 0.5;
        const int block = MAX(0, MIN((int)place, BLOCKS - 2));
        const double angle =
            walk > 0 ? phases[block] + (phases[block + 1] - phases[block]) * (place - block)
                     : phase.line.value + phase.line.slope * (middle - HEAD_SYMBOLS);
        const coopdsm_complex phasor = (coopdsm_complex)phasor_of(angle / (2 * M_PI));
        for (int t = 0; t < data->sent.count; t++)
            for (size_t k = 0; k < ROW_FLOATS; k++)
                data->sent.at[t][start + (size_t)row + k] *= phasor;
    }
    return phase;
}
