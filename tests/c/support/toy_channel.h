/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_C_TOY_CHANNEL_H
#define COOPDSM_TESTS_C_TOY_CHANNEL_H

/* A channel written out plainly, so that tests of receivers do not depend on the library's own. */

#include "base/arena.h"
#include "check.h"

#include <gr-coopdsm/modem.h>

typedef struct {
    int nt;
    int nr;
    size_t symbols;
    coopdsm_complex* sent[COOPDSM_MAX_NT];
    coopdsm_complex* heard[COOPDSM_MAX_NR];
    coopdsm_complex* matrices;
    size_t matrix_count;
} toy_channel;

static inline void* must_allocate(arena* memory, size_t count, size_t size)
{
    void* block = arena_allocate(memory, count, size);
    check_that(block, "out of memory");
    return block;
}
#define TEST_ARRAY(memory, type, count) ((type*)must_allocate(memory, count, sizeof(type)))

static inline toy_channel toy_channel_of(arena* memory, int nt, int nr, size_t symbols, bool varies)
{
    toy_channel c = {.nt = nt, .nr = nr, .symbols = symbols, .matrix_count = varies ? symbols : 1};
    for (int t = 0; t < nt; t++)
        c.sent[t] = TEST_ARRAY(memory, coopdsm_complex, symbols);
    for (int r = 0; r < nr; r++)
        c.heard[r] = TEST_ARRAY(memory, coopdsm_complex, symbols);
    c.matrices = TEST_ARRAY(memory, coopdsm_complex, c.matrix_count * (size_t)(nt * nr));
    return c;
}

/* What antenna r hears of `sent` at one time, without noise. */
static inline coopdsm_complex toy_signal(const toy_channel* c, int r, size_t time)
{
    const coopdsm_complex* row = c->matrices + (time % c->matrix_count * c->nr + r) * c->nt;
    coopdsm_complex sum = 0;
    for (int t = 0; t < c->nt; t++)
        sum += row[t] * c->sent[t][time];
    return sum;
}

/* New Rayleigh fading, a carrier offset in cycles a symbol, and noise. */
static inline coopdsm_observation toy_carry(toy_channel* c, uint64_t* seed, double noise,
                                            double offset)
{
    for (size_t i = 0; i < c->matrix_count * (size_t)(c->nt * c->nr); i++)
        c->matrices[i] = draw_complex(seed, 1);
    for (size_t time = 0; time < c->symbols; time++) {
        const coopdsm_complex turn = (coopdsm_complex)cexp(2 * M_PI * I * offset * (double)time);
        for (int r = 0; r < c->nr; r++)
            c->heard[r][time] = toy_signal(c, r, time) * turn + draw_complex(seed, noise);
    }
    return (coopdsm_observation){.antennas = (const coopdsm_complex* const*)c->heard,
                                 .channel = c->matrices,
                                 .channel_count = c->matrix_count,
                                 .noise = (float)noise};
}

/* -|y - H x|^2 / noise over some symbols, for what `sent` holds now. */
static inline double toy_likelihood(const toy_channel* c, size_t first, size_t count, double noise)
{
    double sum = 0;
    for (size_t time = first; time < first + count; time++)
        for (int r = 0; r < c->nr; r++)
            sum -= power_of(c->heard[r][time] - toy_signal(c, r, time));
    return sum / noise;
}

#endif
