/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/math/signals.h"

#include <volk/volk.h>

#include <string.h>

signals signals_new(arena* memory, int count, size_t lead, size_t length)
{
    signals all = {.count = count};
    for (int i = 0; i < count; i++) {
        coopdsm_complex* array = ARENA_NEW(memory, coopdsm_complex, lead + length);
        all.at[i] = array ? array + lead : NULL;
    }
    return all;
}

float energy_of(const coopdsm_complex* samples, size_t count)
{
    /* The result's address counts when VOLK asks whether the arrays are aligned. */
    _Alignas(ROW_BYTES) float energy;
    volk_32f_x2_dot_prod_32f(&energy, (const float*)samples, (const float*)samples,
                             2 * (unsigned)count);
    return energy;
}

void scale_samples(const coopdsm_complex* in, float gain, size_t count, coopdsm_complex* out)
{
    volk_32f_s32f_multiply_32f((float*)out, (const float*)in, gain, 2 * (unsigned)count);
}

void signals_clear(const signals* all, ptrdiff_t start, size_t length)
{
    for (int i = 0; i < all->count; i++)
        memset(all->at[i] + start, 0, length * sizeof(coopdsm_complex));
}

void signals_copy(const signals* from, size_t length, const signals* to)
{
    for (int i = 0; i < from->count; i++)
        memmove(to->at[i], from->at[i], length * sizeof(coopdsm_complex));
}

void signals_weigh(const signals* from, const float* weights, size_t length, const signals* to)
{
    for (int i = 0; i < from->count; i++)
        KERNEL(weigh_samples)(from->at[i], weights, length, to->at[i]);
}
