/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * With t in symbols and the roll-off b, the root raised cosine is
 *
 *     (sin(pi t (1 - b)) + 4 b t cos(pi t (1 + b))) / (pi t (1 - (4 b t)^2)).
 *
 * A bank holds a filter at 65 delays across one sample, and the nearest one is used.
 */
#include "phy/pulse.h"

/* `samples` from the peak. */
static double root_raised_cosine(double samples)
{
    /* The small shift steps around the formula's removable singularities. */
    const double t = fabs(samples) / SAMPLES_A_SYMBOL + 1e-7;
    const double a = 4 * ROLL_OFF * t;
    const double value = (sin(M_PI * t * (1 - ROLL_OFF)) + a * cos(M_PI * t * (1 + ROLL_OFF))) /
                         (M_PI * t * (1 - a * a));
    return fabs(samples) <= PULSE_CENTRE ? value * M_SQRT1_2 : 0;
}

static double windowed_sinc(double samples)
{
    const double x = M_PI * (fabs(samples) + 1e-9);
    const double blackman = 0.42 + 0.5 * cos(x / PULSE_CENTRE) + 0.08 * cos(2 * x / PULSE_CENTRE);
    return fabs(samples) <= PULSE_CENTRE ? blackman * sin(x) / x : 0;
}

static void fill(pulse_bank* bank, double (*shape)(double))
{
    for (int phase = 0; phase <= PULSE_PHASES; phase++)
        for (int t = 0; t < PULSE_TAPS; t++)
            bank->taps[phase][t] = (float)shape(t - PULSE_CENTRE - (double)phase / PULSE_PHASES);
}

void pulse_bank_root_raised_cosine(pulse_bank* bank)
{
    fill(bank, root_raised_cosine);
}

void pulse_bank_delay(pulse_bank* bank)
{
    fill(bank, windowed_sinc);
}

const float* pulse_taps(const pulse_bank* bank, double position, int64_t* first)
{
    const double whole = floor(position);
    *first = (int64_t)whole - PULSE_CENTRE;
    return bank->taps[lround((position - whole) * PULSE_PHASES)];
}

double pulse_symbol_gain(double amplitude)
{
    /* Sphere packing reaches sqrt 2. The taps that meet at one instant add up to at most 1.125. */
    return amplitude / (M_SQRT2 * 1.125);
}

/* Returns the value that would follow the row. */
static double _Complex fill_row(complex_row* row, double _Complex value, double _Complex step)
{
    for (int i = 0; i < ROW_FLOATS; i++, value *= step) {
        row->re[i] = (float)creal(value);
        row->im[i] = (float)cimag(value);
    }
    return value;
}

void carrier_rows_fill(carrier_rows* carrier, double phase, double frequency)
{
    const double _Complex start = phasor_of(phase);
    const double _Complex step = phasor_of(frequency);
    fill_row(&carrier->odd, start * step, step * step);
    carrier->step = (coopdsm_complex)(fill_row(&carrier->even, start, step * step) * conj(start));
}

void add_with_carrier(const coopdsm_complex* in, double phase, double frequency, double gain,
                      size_t count, coopdsm_complex* out)
{
    complex_row phasors;
    fill_row(&phasors, gain * phasor_of(phase), phasor_of(frequency));
    KERNEL(add_rotated)
    (in, &phasors, (coopdsm_complex)phasor_of(frequency * ROW_FLOATS), count, out);
}

void carrier_wave(double phase, double frequency, size_t count, coopdsm_complex* out)
{
    complex_row first;
    const double _Complex start = phasor_of(phase);
    const double _Complex step = fill_row(&first, start, phasor_of(frequency)) * conj(start);
    double _Complex phasor = 1;
    for (size_t row = 0; row < count; row += ROW_FLOATS, phasor *= step)
        for (size_t i = 0; i < ROW_FLOATS; i++)
            out[row + i] = complex_of(first.re[i], first.im[i]) * (coopdsm_complex)phasor;
}
