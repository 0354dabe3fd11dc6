/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Band-limited interpolation: out(p) = sum over n of in[n] h(p - n), with h(t) = sinc(t / s) / s
 * under a Kaiser window, where s = max(step, 1) is the lower rate's period in input samples. h is
 * tabulated at fractions of a sample, and a straight line joins neighbouring phases.
 */
#include "phy/resampler.h"

#include "base/arena.h"
#include "base/numbers.h"
#include "phy/volk_warm_up.h"

#include <volk/volk.h>

/* Both at the lower rate. With this beta, the window falls 72 dB in a tenth of that rate. */
enum { REACH = 24, PHASES = 128 };
static const double KAISER_BETA = 7;
static const double LARGEST_RATIO = 1e4;

struct coopdsm_resampler {
    arena memory;
    double step;
    size_t reach;
    size_t phases;
    float* taps; /* [phases + 1][2 reach] */
};

static double bessel_i0(double x)
{
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-12 * sum; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

/* `t` counts periods of the lower rate. */
static double windowed_sinc(double t)
{
    const double inside = 1 - t * t / (REACH * REACH);
    if (inside <= 0)
        return 0;
    const double sinc = t == 0 ? 1 : sin(M_PI * t) / (M_PI * t);
    return sinc * bessel_i0(KAISER_BETA * sqrt(inside)) / bessel_i0(KAISER_BETA);
}

static coopdsm_status init(coopdsm_resampler* self, double step)
{
    if (!(step >= 1 / LARGEST_RATIO && step <= LARGEST_RATIO))
        return INVALID("sample_rate: two rates may differ by a factor of %g at most, not %g",
                       LARGEST_RATIO, fmax(step, 1 / step));
    volk_warm_up();
    const double period = fmax(step, 1);
    self->step = step;
    /* Each phase starts on a 64-byte boundary, which VOLK 2.5 needs of taps even when told not. */
    self->reach = round_up((size_t)ceil(REACH * period), 8);
    self->phases = (size_t)ceil(PHASES / period);
    self->taps = ARENA_NEW(&self->memory, float, (self->phases + 1) * 2 * self->reach);
    TRY(arena_status(&self->memory));
    float* tap = self->taps;
    for (size_t phase = 0; phase <= self->phases; phase++)
        for (size_t n = 0; n < 2 * self->reach; n++) {
            const double t =
                (double)phase / (double)self->phases + (double)self->reach - 1 - (double)n;
            *tap++ = (float)(windowed_sinc(t / period) / period);
        }
    return COOPDSM_OK;
}

coopdsm_status coopdsm_resampler_create(double step, coopdsm_resampler** resampler)
{
    REQUIRE(resampler);
    ARENA_CONSTRUCT(resampler, init(*resampler, step));
}

void coopdsm_resampler_destroy(coopdsm_resampler* resampler)
{
    if (resampler)
        arena_release(&resampler->memory);
}

size_t coopdsm_resampler_reach(const coopdsm_resampler* resampler)
{
    return resampler->reach;
}

void coopdsm_resampler_apply(const coopdsm_resampler* resampler, const coopdsm_complex* in,
                             double position, size_t count, coopdsm_complex* out)
{
    const size_t length = 2 * resampler->reach;
    for (size_t k = 0; k < count; k++) {
        const double at = position + (double)k * resampler->step;
        const double whole = floor(at);
        const double fine = (at - whole) * (double)resampler->phases;
        const size_t phase = MIN((size_t)fine, resampler->phases - 1);
        const float between = (float)(fine - (double)phase);
        const coopdsm_complex* first = in + (ptrdiff_t)whole - (ptrdiff_t)resampler->reach + 1;
        const float* taps = resampler->taps + phase * length;
        volk_32fc_32f_dot_prod_32fc(&out[k], first, taps, (unsigned)length);
        if (between > 0) {
            coopdsm_complex next;
            volk_32fc_32f_dot_prod_32fc(&next, first, taps + length, (unsigned)length);
            out[k] += (next - out[k]) * between;
        }
    }
}
