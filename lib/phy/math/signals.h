/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_MATH_SIGNALS_H
#define COOPDSM_PHY_MATH_SIGNALS_H

/* Several arrays of samples or symbols that run side by side, one an antenna. */

#include "base/arena.h"
#include "base/numbers.h"
#include "kernels/signal/burst.h"
#include "kernels/signal/burst_mimo.h"

typedef struct {
    int count;
    coopdsm_complex* at[COOPDSM_MAX_NT];
} signals;

/* Each array may be indexed from -lead to length - 1. */
signals signals_new(arena* memory, int count, size_t lead, size_t length);

static inline signals signals_from(const signals* all, ptrdiff_t start)
{
    signals rest;
    rest.count = all->count;
    for (int i = 0; i < all->count; i++)
        rest.at[i] = all->at[i] + start;
    return rest;
}

static inline const coopdsm_complex* const* signals_read(const signals* all)
{
    return (const coopdsm_complex* const*)all->at;
}

/* The sum of |samples[k]|^2. */
float energy_of(const coopdsm_complex* samples, size_t count);

/* out[k] = gain in[k] */
void scale_samples(const coopdsm_complex* in, float gain, size_t count, coopdsm_complex* out);

void signals_clear(const signals* all, ptrdiff_t start, size_t length);
void signals_copy(const signals* from, size_t length, const signals* to);
/* to[i][k] = weights[k] from[i][k]. They may be the same. */
void signals_weigh(const signals* from, const float* weights, size_t length, const signals* to);

#endif
