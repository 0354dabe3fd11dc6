/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_C_BRUTE_FORCE_H
#define COOPDSM_TESTS_C_BRUTE_FORCE_H

/* Bit LLRs by going through every word. */

#include "check.h"

enum { MOST_TALLIED_BITS = 64 };

typedef struct {
    bool log_map;
    size_t bits;
    const float* priors;
    double totals[MOST_TALLIED_BITS][2];
} tally;

static inline double log_sum(double a, double b, bool log_map)
{
    return fmax(a, b) + (log_map ? log1p(exp(-fabs(a - b))) : 0);
}

static inline tally tally_of(size_t bits, const float* priors, bool log_map)
{
    tally t = {log_map, bits, priors, {{0}}};
    for (size_t bit = 0; bit < bits; bit++)
        t.totals[bit][0] = t.totals[bit][1] = -1e300;
    return t;
}

static inline void spell_word(uint64_t word, size_t count, uint8_t* bits)
{
    for (size_t bit = 0; bit < count; bit++)
        bits[bit] = word >> (count - 1 - bit) & 1;
}

static inline void tally_word(tally* t, const uint8_t* bits, double likelihood)
{
    for (size_t bit = 0; bit < t->bits && t->priors; bit++)
        likelihood += bits[bit] ? t->priors[bit] : 0;
    for (size_t bit = 0; bit < t->bits; bit++)
        t->totals[bit][bits[bit]] = log_sum(t->totals[bit][bits[bit]], likelihood, t->log_map);
}

static inline double tally_extrinsic(const tally* t, size_t bit)
{
    return t->totals[bit][1] - t->totals[bit][0] - (t->priors ? t->priors[bit] : 0);
}

static inline void draw_llrs(uint64_t* seed, size_t count, double deviation, float* llrs)
{
    for (size_t i = 0; i < count; i++)
        llrs[i] = (float)(draw_normal(seed) * deviation);
}

#endif
