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
    BCJR_BYTES, /* max-log in saturating bytes, by bcjr_bytes; extrinsics are scaled by `eighths` */
} bcjr_arithmetic;

enum { BCJR_MAX_INPUTS = 6 };

/* The largest |LLR| from the channel in bytes. One extrinsic can overrule it. */
enum { BYTE_CHANNEL_LIMIT = 63 };
enum { NORMALISING_STEPS = 16, BYTE_RUN_UP_STEPS = NORMALISING_STEPS };
/* Far beyond certainty, yet small enough for sums to keep their precision. */
#define FLOAT_LLR_LIMIT 1000.0f

/* Every array is made of rows of ROW_BYTES, aligned to that size. */
typedef struct {
    rsc_code code;
    bcjr_arithmetic arithmetic;
    size_t width;       /* bytes of each row that matter */
    const void* wanted; /* NULL, or a row. Lanes whose bits are clear in it may be left out */
    size_t first;       /* runs steps first to first + steps - 1 */
    size_t steps;
    /* The LLR of a step's input bit is the sum of these. */
    const void* inputs[BCJR_MAX_INPUTS];
    int input_count;
    /* Step i uses row order[i] of `inputs` and `extrinsic`, or for floats row i if it is NULL. */
    const uint32_t* order;
    const void* parity;
    const int8_t* eighths; /* for bytes, a row: from 4 to 7 in each lane */
    /*
     * A row a state. On entry they hold where each recursion starts, on return where it ended. In
     * bytes they are unsigned costs, 0 for the likeliest state.
     */
    void* alpha;
    void* beta;
    /* If `extrinsic` is NULL, only the recursions run, and only those whose state is not NULL. */
    void* extrinsic;
    void* parity_extrinsic; /* may be NULL, and must be for bytes */
    /* For bytes. If not NULL, it gets beta at step first + BYTE_RUN_UP_STEPS. `steps` must then
     * be larger than that, and a multiple of NORMALISING_STEPS. */
    void* checkpoint;
    void* scratch; /* steps * (states + 2) rows */
} bcjr_job;

typedef void bcjr_kernel(const bcjr_job* job);
KERNEL_DECLARE(bcjr)

typedef bcjr_kernel bcjr_bytes_kernel;
KERNEL_DECLARE(bcjr_bytes)

#endif
