/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The analogue faults of a radio, in the order in which a transmitter has them.
 *
 * IQ imbalance:  y = c (I + j g (Q cos p + I sin p)), where c keeps the power.
 * Phase noise:   y = x exp(j t), where t is a random walk whose steps have the variance
 *                2 pi linewidth / sample rate. That gives a Lorentzian line of this full width.
 * Compression:   y = G x / (1 + |x / A|^4)^(1/4), which is Rapp's amplifier with smoothness 2. A is
 *                such that a burst's RMS amplitude loses the given gain, and G gives that back, so
 *                that the SNR keeps its meaning.
 */
#include "air/front_end.h"

#include "phy/pulse.h"

#include <volk/volk.h>

enum { WALK_BLOCK = 256 };

bool clip_to_full_scale(coopdsm_complex* samples, size_t count)
{
    float* parts = (float*)samples;
    int beyond = 0;
    for (size_t i = 0; i < 2 * count; i++)
        beyond |= !(fabsf(parts[i]) <= 1);
    for (size_t i = 0; beyond && i < 2 * count; i++)
        parts[i] = isnan(parts[i]) ? 0 : fmaxf(-1, fminf(1, parts[i]));
    return beyond;
}

static void unbalance(const front_end* faults, coopdsm_complex* samples, size_t count)
{
    if (faults->iq_gain_db == 0 && faults->iq_degrees == 0)
        return;
    const double gain = sqrt(from_db(faults->iq_gain_db));
    const float scale = (float)sqrt(2 / (1 + gain * gain));
    const coopdsm_complex axis =
        (coopdsm_complex)(scale * gain * phasor_of(faults->iq_degrees / 360));
    for (size_t i = 0; i < count; i++)
        samples[i] = complex_of(scale * crealf(samples[i]), crealf(axis) * cimagf(samples[i]) +
                                                                cimagf(axis) * crealf(samples[i]));
}

static void add_phase_noise(const front_end* faults, oscillator* carrier,
                            coopdsm_complex* const* antennas, int antenna_count, size_t count)
{
    /* The real part of a complex draw has half of its variance. */
    const float deviation = (float)sqrt(2 * M_PI * faults->linewidth);
    for (size_t at = 0; deviation > 0 && at < count; at += WALK_BLOCK) {
        const size_t part = MIN(count - at, (size_t)WALK_BLOCK);
        coopdsm_complex walk[WALK_BLOCK];
        random_normal(&carrier->steps, carrier->position, part, deviation, walk);
        carrier->position += part;
        carrier->phase = fmod(carrier->phase, 2 * M_PI);
        for (size_t i = 0; i < part; i++) {
            carrier->phase += crealf(walk[i]);
            walk[i] = complex_of(cosf((float)carrier->phase), sinf((float)carrier->phase));
        }
        for (int antenna = 0; antenna < antenna_count; antenna++)
            volk_32fc_x2_multiply_32fc(antennas[antenna] + at, antennas[antenna] + at, walk,
                                       (unsigned)part);
    }
}

static void compress(const front_end* faults, coopdsm_complex* samples, size_t count)
{
    if (faults->compression_db == 0)
        return;
    const double usual_power = pow(pulse_symbol_gain(DEFAULT_AMPLITUDE), 2) / 2;
    const double loss = from_db(2 * faults->compression_db);
    const float knee = (float)((loss - 1) / (usual_power * usual_power));
    for (size_t i = 0; i < count; i++) {
        const float power = power_of(samples[i]);
        samples[i] *= sqrtf(sqrtf((float)loss / (1 + knee * power * power)));
    }
}

void front_end_send(const front_end* faults, oscillator* carrier, coopdsm_complex* const* antennas,
                    int antenna_count, size_t count)
{
    for (int antenna = 0; antenna < antenna_count; antenna++)
        unbalance(faults, antennas[antenna], count);
    add_phase_noise(faults, carrier, antennas, antenna_count, count);
    for (int antenna = 0; antenna < antenna_count; antenna++)
        compress(faults, antennas[antenna], count);
}

void front_end_receive(const front_end* faults, oscillator* carrier,
                       coopdsm_complex* const* antennas, int antenna_count, size_t count)
{
    add_phase_noise(faults, carrier, antennas, antenna_count, count);
    for (int antenna = 0; antenna < antenna_count; antenna++) {
        coopdsm_complex* samples = antennas[antenna];
        unbalance(faults, samples, count);
        for (size_t i = 0; faults->swap_iq && i < count; i++)
            samples[i] = complex_of(cimagf(samples[i]), crealf(samples[i]));
    }
}
