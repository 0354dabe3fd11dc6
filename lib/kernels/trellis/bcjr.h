/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_TRELLIS_BCJR_H
#define COOPDSM_KERNELS_TRELLIS_BCJR_H

/*
 * The BCJR recursion of a binary RSC code. A branch from s' to s with the input u and the parity
 * bit c has the metric gamma = u L(u) + c L(c). With max* for ln(e^a + e^b), or max in max-log,
 *     alpha_k(s)     = max* over s' of alpha_(k-1)(s') + gamma
 *     beta_(k-1)(s') = max* over s of gamma + beta_k(s)
 * and the extrinsic of u is max* of alpha + c L(c) + beta over the branches with u = 1, less the
 * same for u = 0. Every lane of a row is a trellis of its own: another frame, or another window of
 * one.
 */

#include "kernels/simd/dispatch.h"
#include "kernels/trellis/rsc_trellis.h"

typedef enum {
    BCJR_LOG_MAP, /* floats */
    BCJR_MAX_LOG, /* floats; extrinsics are scaled by 3/4 */
    BCJR_BYTES,   /* max-log in saturating bytes; extrinsics shrink by `offsets` */
} bcjr_arithmetic;

enum { BCJR_MAX_INPUTS = 6 };

/* A branch's metric, input plus parity, must fit a byte. */
enum { BYTE_CHANNEL_LIMIT = 40, BYTE_INPUT_LIMIT = 87, BYTE_EXTRINSIC_LIMIT = 47 };
/* Far beyond certainty, yet small enough for sums to keep their precision. */
#define FLOAT_LLR_LIMIT 1000.0f

/* Every array is made of rows of ROW_BYTES, aligned to that size. */
typedef struct {
    rsc_code code;
    bcjr_arithmetic arithmetic;
    size_t width; /* bytes of each row that matter */
    size_t first; /* runs steps first to first + steps - 1 */
    size_t steps;
    /* The LLR of a step's input bit is the sum of these. */
    const void* inputs[BCJR_MAX_INPUTS];
    int input_count;
    /* Step i uses row order[i] of `inputs` and `extrinsic`, or row i if this is NULL. */
    const uint32_t* order;
    const void* parity;
    const void* offsets; /* for bytes, a row: what each lane takes off the size of an extrinsic */
    /* A row a state. On entry they hold where each recursion starts, on return where it ended. */
    void* alpha;
    void* beta;
    /* If `extrinsic` is NULL, only the recursions run, and only those whose state is not NULL. */
    void* extrinsic;
    void* parity_extrinsic; /* may be NULL, and must be for bytes */
    void* scratch;          /* steps * (states + 1) rows */
} bcjr_job;

typedef void bcjr_kernel(const bcjr_job* job);
KERNEL_DECLARE(bcjr)

#endif
