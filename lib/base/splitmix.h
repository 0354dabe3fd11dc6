/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BASE_SPLITMIX_H
#define COOPDSM_BASE_SPLITMIX_H

#include <stdint.h>

/*
 * SplitMix64, the generator behind everything that two radios must build alike. Its output is part
 * of the on-air format and must never change.
 */
static inline uint64_t splitmix_next(uint64_t* state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    return z ^ z >> 31;
}

/* From 0 to bound - 1. */
static inline uint32_t splitmix_below(uint64_t* state, uint32_t bound)
{
    return (uint32_t)((splitmix_next(state) >> 32) * bound >> 32);
}

#endif
