/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_TRELLIS_SYMBOL_MAP_H
#define COOPDSM_KERNELS_TRELLIS_SYMBOL_MAP_H

/*
 * Symbol-wise MAP decoding of a rate-2/3 trellis code, with a window of the frame in each lane. A
 * branch with the input u has the weight P(u) p(y | its label), and the output for u is the sum
 * over its branches of alpha p(y | label) beta.
 */

#include "kernels/simd/dispatch.h"

/*
 * Parity-check polynomials. A state's lowest bit is the parity bit of every branch that leaves it.
 */
typedef struct {
    int memory;
    unsigned h0, h1, h2;
} tcm_code;

enum { TCM_MAX_MEMORY = 6, TCM_MAX_STATES = 1 << TCM_MAX_MEMORY, TCM_LABELS = 8 };

static inline unsigned tcm_next_state(tcm_code code, unsigned state, unsigned input)
{
    return (state ^ (state & 1) * code.h0 ^ (input & 1) * code.h1 ^ (input >> 1) * code.h2) >> 1;
}

/*
 * Beliefs about two-bit symbols are three planes of `rows` rows each: ln P(u)/P(0) for u = 1, 2, 3.
 * No probability that a decoder gives out is below this fraction of the largest, or a few wrong
 * inputs to an encoder would grow into thousands.
 */
enum { BELIEF_PLANES = 3 };
#define BELIEF_FLOOR 1e-6f

typedef struct {
    tcm_code code;
    bool log_map;
    size_t rows;
    size_t width; /* lanes that matter */
    size_t first;
    size_t steps;
    const float* channel; /* a plane a label, from metrics_prepare */
    const float* prior;
    /* As in bcjr_job, but probabilities if `log_map`. */
    float* alpha;
    float* beta;
    float* extrinsic; /* the posterior over the prior, so with the channel's part */
    float* scratch;   /* steps * (states + 4) rows */
} symbol_map_job;

typedef void symbol_map_kernel(const symbol_map_job* job);
KERNEL_DECLARE(symbol_map)

/*
 * Turns a plane of log-likelihoods a label into what symbol_map takes, in place: the likeliest
 * label has 0, or with `log_map` a probability of 1. NaN counts as 0. Unless it is NULL, `beliefs`
 * gets what the channel alone says of the symbols.
 */
typedef void metrics_prepare_kernel(float* metrics, size_t rows, bool log_map, float* beliefs);
KERNEL_DECLARE(metrics_prepare)

/* What is left of beliefs if the symbol is replaced by any other with probability `error_rate`. */
typedef void beliefs_soften_kernel(float* beliefs, size_t rows, float error_rate);
KERNEL_DECLARE(beliefs_soften)

/*
 * Writes the two bits of each likeliest symbol as floats of 0 to 3. For each lane,
 * `expected_errors` gets the sum and `worst` the largest of the probabilities of being wrong.
 */
typedef void beliefs_decide_kernel(const float* beliefs, size_t rows, float* symbols,
                                   float* expected_errors, float* worst);
KERNEL_DECLARE(beliefs_decide)

#endif
