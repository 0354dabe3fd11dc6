/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_INTERLEAVER_INTERLEAVER_H
#define COOPDSM_CODES_INTERLEAVER_INTERLEAVER_H

/* Everything here is part of the on-air format: no change may alter a permutation. */

#include "codes/convolutional/rsc.h"

#include <gr-coopdsm/interleaver.h>

#include <stdbool.h>

enum { INTERLEAVER_MAX_LENGTH = 1 << 22, INTERLEAVER_MAX_DESIGNED = 65536 };

/* What a permutation is for. Each use of a seed gets its own; the code's takes the seed as it is.
 */
typedef enum { USE_CODE = 0, USE_RELAY = 1, USE_CHANNEL = 8, USE_SELECTION = 16 } interleaver_use;
uint64_t interleaver_seed(uint64_t seed, interleaver_use use, int index);

void interleaver_random(size_t length, uint64_t seed, uint32_t* permutation);

/* Random, but even positions stay even and odd ones odd. */
void interleaver_odd_even(size_t length, uint64_t seed, uint32_t* permutation);

typedef struct {
    const char* kind; /* as for coopdsm_interleaver_build */
    size_t length;
    uint64_t seed;
    rsc_code code;
    /* A code-matched interleaver shares no short weight-2 pattern with these. */
    const uint32_t* const* others;
    int other_count;
} interleaver_request;

coopdsm_status interleaver_build(const interleaver_request* request, uint32_t* permutation);

/* S-random, and also matched to the code if asked. */
coopdsm_status interleaver_design(const interleaver_request* request, bool matched,
                                  uint32_t* permutation);

/* The S of the S-random rule: 17 from 1024 bits on. */
int interleaver_spread(size_t length);

coopdsm_status interleaver_read_file(const char* path, size_t length, uint32_t* permutation);

static inline void permutation_invert(const uint32_t* permutation, size_t length, uint32_t* inverse)
{
    for (size_t i = 0; i < length; i++)
        inverse[permutation[i]] = (uint32_t)i;
}

#endif
