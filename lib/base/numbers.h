/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BASE_NUMBERS_H
#define COOPDSM_BASE_NUMBERS_H

#include <complex.h>
#include <math.h>
#include <stddef.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline size_t divide_up(size_t value, size_t divisor)
{
    return (value + divisor - 1) / divisor;
}

static inline size_t round_up(size_t value, size_t multiple)
{
    return divide_up(value, multiple) * multiple;
}

static inline double from_db(double db)
{
    return pow(10.0, db / 10.0);
}

/* glibc defines CMPLXF for GCC alone. */
static inline float _Complex complex_of(float real, float imaginary)
{
    return __builtin_complex(real, imaginary);
}

static inline double _Complex phasor_of(double cycles)
{
    const double angle = 2 * M_PI * (cycles - floor(cycles));
    return __builtin_complex(cos(angle), sin(angle));
}

static inline float power_of(float _Complex value)
{
    return crealf(value) * crealf(value) + cimagf(value) * cimagf(value);
}

/* ln(e^a + e^b) */
static inline float log_add(float a, float b)
{
    return MAX(a, b) + log1pf(expf(-fabsf(a - b)));
}

#endif
