/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_DRAW_H
#define COOPDSM_AIR_DRAW_H

/* The air's random numbers. Each depends on the seed and its arguments alone. */

#include "base/splitmix.h"
#include "channel/random.h"

/* A seed must give the same air in every release, so new purposes go at the end. */
typedef enum {
    DRAW_ORIGIN,
    DRAW_DC,
    DRAW_LOSS,
    DRAW_OVERFLOW,
    DRAW_SPUR_PHASE,
    DRAW_PACKET,
    DRAW_DIRECTION,
} air_draw_purpose;

typedef enum {
    STREAM_NOISE = 1,
    STREAM_PACKETS,
    STREAM_NEIGHBOUR,
    STREAM_PHASE_NOISE,
} air_stream_purpose;

/* Uniform in [0, 1). */
static inline double air_draw(uint64_t seed, air_draw_purpose purpose, int index, uint64_t number)
{
    uint64_t state = seed;
    state = splitmix_next(&state) + ((uint64_t)purpose << 32 | (uint64_t)index);
    state = splitmix_next(&state) + number;
    return (double)(splitmix_next(&state) >> 11) * 0x1p-53;
}

static inline random_stream air_stream(uint64_t seed, air_stream_purpose purpose, int radio,
                                       uint64_t number)
{
    return random_stream_of(seed, RANDOM_NOISE | (uint32_t)purpose << 16, (uint32_t)radio, number);
}

#endif
