/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_INTERLEAVER_DESIGN_H
#define COOPDSM_CODES_INTERLEAVER_DESIGN_H

#include "codes/convolutional/rsc.h"
#include "codes/interleaver/permutation.h"

#include <stdbool.h>

enum { INTERLEAVER_MAX_DESIGNED = 65536 };

typedef struct {
    size_t length;
    uint64_t seed;
    rsc_code code;
    /* A code-matched interleaver has no short weight-2 pattern in common with these. */
    const uint32_t* const* others;
    int other_count;
} interleaver_rules;

/* S-random, and also matched to the code if asked. */
coopdsm_status interleaver_design(const interleaver_rules* rules, bool matched,
                                  uint32_t* permutation);

/* The S of the S-random rule: 17 from 1024 bits on. */
int interleaver_spread(size_t length);

#endif
