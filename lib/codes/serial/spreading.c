/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/serial/spreading.h"

#include "base/numbers.h"
#include "base/splitmix.h"
#include "codes/interleaver/permutation.h"

#include <stdbool.h>

enum { WIDEST_SPREAD = 96, PERIODS = 16, TRIES = 64 };

typedef struct {
    const spreading_rules* rules;
    const uint32_t* list;
    uint32_t* order;
    size_t length;
    size_t near_spread; /* of bits within reach */
    size_t pair_spread; /* of bits that may be a whole word */
    size_t edge;        /* places at each end that are kept for often repeated bits */
} spreading;

/* The tail counts as the step after the last. */
static size_t step_at(const spreading* s, size_t place)
{
    const size_t count = s->rules->info_bits;
    const size_t mother = s->list[s->order[place]];
    return mother < count ? mother : MIN(mother - count, count);
}

/* Parity and tail count as 0. */
static int copies_at(const spreading* s, size_t place)
{
    const size_t mother = s->list[s->order[place]];
    return mother < s->rules->info_bits ? s->rules->copies[mother] : 0;
}

static bool is_well_placed(const spreading* s, size_t place)
{
    const size_t step = step_at(s, place);
    const int copies = copies_at(s, place);
    if (copies <= 2 && (place < s->edge || place + s->edge >= s->length))
        return false;
    const size_t period = copies == 1 ? s->rules->period : 0;
    const size_t spread = MAX(s->near_spread, period ? s->pair_spread : 0);
    for (size_t other = place - MIN(place, spread); other <= place + spread && other < s->length;
         other++) {
        const size_t steps = MAX(step, step_at(s, other)) - MIN(step, step_at(s, other));
        const size_t places = MAX(place, other) - MIN(place, other);
        if (other == place || (steps > 0 && MAX(copies, copies_at(s, other)) > 2))
            continue;
        if (steps <= s->rules->reach && places <= s->near_spread)
            return false;
        if (period && steps <= PERIODS * period && steps % period == 0 && copies_at(s, other) == 1)
            return false;
    }
    return true;
}

static void swap(uint32_t* order, size_t a, size_t b)
{
    const uint32_t kept = order[a];
    order[a] = order[b];
    order[b] = kept;
}

/* A swap is kept only if both bits are then well placed, so it never spoils an earlier one. */
void spread_interleaver(const spreading_rules* rules, const uint32_t* list, size_t length,
                        uint64_t seed, uint32_t* order)
{
    const size_t count = rules->info_bits;
    /* At these spreads, about every other place is a good one. */
    const spreading s = {rules,
                         list,
                         order,
                         length,
                         MIN(count / (8 * rules->reach), WIDEST_SPREAD),
                         MIN(count / (2 * PERIODS), WIDEST_SPREAD),
                         rules->period ? MIN(length / 64, WIDEST_SPREAD) : 0};
    interleaver_random(length, seed, order);
    uint64_t state = ~seed;
    for (size_t place = 0; place < length; place++)
        for (int tried = 0; tried < TRIES && !is_well_placed(&s, place); tried++) {
            const size_t other = splitmix_below(&state, (uint32_t)length);
            swap(order, place, other);
            if (!is_well_placed(&s, place) || !is_well_placed(&s, other))
                swap(order, place, other);
        }
}
