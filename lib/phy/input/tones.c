/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A spur is x_a[n] = A_a e^(j phi(n)) at antenna a. Each block gives the measurement
 *
 *     m_a = (1 / B) sum over n of x_a[n] e^(-j phi(n)),
 *
 * whose variance is 2 P_a / B if the rest of the block has the power P_a and fills half the band.
 * One Kalman filter follows phase and frequency, and one for each antenna follows A_a. This is a
 * notch that narrows by itself until it takes almost nothing of the wanted signal.
 *
 * Narrowband noise is no tone, and subtracting it block by block would splatter it. So a tone is
 * only watched at first, and is subtracted for as long as each block foretells the next.
 */
#include "phy/input/tones.h"

#include "phy/pulse.h"

#include <string.h>

/* In blocks. The first two fix phase and frequency, and so foretell nothing. */
enum { SETTLING = 2, PROBATION = 5, MEMORY = 16 };

void tones_try(tone_canceller* canceller, double frequency)
{
    const int count = canceller->count;
    if (count == MOST_SPURS || (count > 0 && !canceller->tones[count - 1].proven))
        return;
    const double spread = 0.25 / INPUT_BLOCK;
    tone* self = memset(&canceller->tones[canceller->count++], 0, sizeof *self);
    self->phase = (line_tracker){.slope = frequency, .slope_variance = spread * spread};
}

double tone_power(const tone* self, int antennas)
{
    double sum = 0;
    for (int antenna = 0; antenna < antennas; antenna++)
        sum += power_of((coopdsm_complex)self->amplitudes[antenna].value);
    return sum / antennas;
}

static void subtract(const tone* self, double _Complex amplitude, coopdsm_complex* samples)
{
    const coopdsm_complex* terms[] = {samples, self->wave};
    const coopdsm_complex factors[] = {1, -(coopdsm_complex)amplitude};
    KERNEL(combine_samples)(terms, factors, 2, INPUT_BLOCK, samples);
}

void tones_subtract(tone_canceller* canceller, const signals* block)
{
    for (tone* self = canceller->tones; self < canceller->tones + canceller->count; self++) {
        line_tracker* phase = &self->phase;
        if (self->age > 0)
            line_advance(phase, INPUT_BLOCK, 0, 0);
        phase->value -= floor(phase->value);
        carrier_wave(phase->value - phase->slope * (INPUT_BLOCK - 1) / 2, phase->slope, INPUT_BLOCK,
                     self->wave);
        for (int antenna = 0; antenna < block->count && self->proven; antenna++)
            subtract(self, self->amplitudes[antenna].value, block->at[antenna]);
    }
}

/* Returns by how many cycles the phase moved. */
static double follow_phase(tone* self, const double _Complex* measured, const double* variances,
                           int antennas)
{
    double _Complex match = 0;
    double information = 1e-30;
    for (int antenna = 0; antenna < antennas; antenna++) {
        const double _Complex amplitude = self->amplitudes[antenna].value;
        match += conj(amplitude) * measured[antenna] / variances[antenna];
        information += 8 * M_PI * M_PI * creal(amplitude * conj(amplitude)) / variances[antenna];
    }
    line_tracker* phase = &self->phase;
    const double error = carg(match) / (2 * M_PI);
    const double variance = fmin(1 / information, 1);
    /* An oscillator may wander a little in any block, and as far as a surprise shows. */
    const bool surprising = error * error > 9 * (phase->value_variance + variance);
    const double wander = surprising ? error * error : 1e-3 * variance;
    phase->value_variance += wander;
    phase->slope_variance += (surprising ? 0.1 : 1e-3) * wander / (INPUT_BLOCK * INPUT_BLOCK);
    const double before = phase->value;
    line_correct(phase, error, variance);
    return phase->value - before;
}

/* Whether the errors are what noise explains, or small beside the tone, and the tone above them. */
static bool foretells(tone* self, double error, double noise, double power)
{
    if (self->age <= SETTLING)
        return true;
    /* One jump, as after lost samples, must not undo a proven tone. */
    if (self->proven)
        error = fmin(error, 3 * fmax(4 * noise, 0.05 * power));
    const double step = 1.0 / (self->proven ? MEMORY : self->age - SETTLING);
    self->weight += (1 / noise - self->weight) * step;
    self->weighted_error += (error / noise - self->weighted_error) * step;
    const double mean_error = self->weighted_error / self->weight;
    return self->age < PROBATION ||
           (mean_error < fmax(4 / self->weight, 0.05 * power) && mean_error < 2 * power);
}

static bool update(tone* self, const signals* block)
{
    double _Complex measured[COOPDSM_MAX_NR];
    double variances[COOPDSM_MAX_NR];
    double error = 0;
    double noise = 0;
    for (int antenna = 0; antenna < block->count; antenna++) {
        const coopdsm_complex* samples = block->at[antenna];
        const coopdsm_complex amplitude = (coopdsm_complex)self->amplitudes[antenna].value;
        const coopdsm_complex found =
            KERNEL(dot_conjugate)(self->wave, samples, INPUT_BLOCK) / INPUT_BLOCK;
        const double power = energy_of(samples, INPUT_BLOCK) / INPUT_BLOCK;
        measured[antenna] = self->proven ? amplitude + found : found;
        variances[antenna] =
            SAMPLES_A_SYMBOL * fmax(power - power_of(found), 1e-6 * power) / INPUT_BLOCK + 1e-40;
        error += power_of((coopdsm_complex)measured[antenna] - amplitude) / block->count;
        noise += variances[antenna] / block->count;
    }
    const double _Complex moved =
        self->age++ ? phasor_of(follow_phase(self, measured, variances, block->count)) : 1;
    for (int antenna = 0; antenna < block->count; antenna++) {
        level_tracker* amplitude = &self->amplitudes[antenna];
        const double _Complex before = amplitude->value;
        level_correct(amplitude, measured[antenna] * conj(moved), variances[antenna]);
        if (self->proven)
            subtract(self, amplitude->value * moved - before, block->at[antenna]);
    }
    return foretells(self, error, noise, tone_power(self, block->count));
}

bool tones_update(tone_canceller* canceller, const signals* block)
{
    bool changed = false;
    for (int i = 0; i < canceller->count; i++) {
        tone* self = &canceller->tones[i];
        if (!update(self, block)) {
            changed |= self->proven;
            memmove(self, self + 1, (size_t)(--canceller->count - i--) * sizeof *self);
        } else if (self->age >= PROBATION) {
            changed |= !self->proven;
            self->proven = true;
            self->age = PROBATION;
        }
    }
    return changed;
}
