/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_INTERFERENCE_HITS_H
#define COOPDSM_PHY_INTERFERENCE_HITS_H

/* Finds the runs of symbols that something else has hit. */

#include <stdbool.h>
#include <stddef.h>

/* Hits that are closer than this count as one. */
enum { HIT_SPACING = 8 };

typedef struct {
    size_t start;
    size_t count;
} hit_span;

/*
 * ratios[k] is a symbol's energy over that of a clean one, for which it has the mean 1 and the
 * variance 1 / shape. `was_hit` says whether the symbol before the first was hit. `hits` has room
 * for count / HIT_SPACING + 1. Returns how many there are.
 */
size_t find_hits(const float* ratios, size_t count, float shape, bool was_hit, hit_span* hits);

#endif
