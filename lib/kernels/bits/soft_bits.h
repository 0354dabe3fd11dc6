/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_BITS_SOFT_BITS_H
#define COOPDSM_KERNELS_BITS_SOFT_BITS_H

/* What iterative decoders do to LLRs between two runs of a trellis. */

#include "kernels/trellis/bcjr.h"

/*
 * The mean |LLR| in one of every `stride` rows. Freak values count as no more than 16 times the
 * geometric mean.
 */
typedef float llr_magnitude_kernel(const float* llrs, size_t count, size_t stride);
KERNEL_DECLARE(llr_magnitude)

/*
 * Scales, rounds and limits to BYTE_CHANNEL_LIMIT. NaN becomes 0. Returns how many came out as 0 or
 * at the limit.
 */
typedef size_t llr_quantise_kernel(const float* llrs, size_t count, float scale, int8_t* bytes);
KERNEL_DECLARE(llr_quantise)

/* Limits to `limit`. NaN becomes 0. `out` may be `llrs`. */
typedef void llr_clip_kernel(const float* llrs, size_t count, float limit, float* out);
KERNEL_DECLARE(llr_clip)

/* What is left of LLRs behind a binary symmetric channel. `out` may be `llrs`. */
typedef void llr_soften_kernel(const float* llrs, size_t count, float error_rate, float* out);
KERNEL_DECLARE(llr_soften)

/* Decides bits, and returns how many of them are likely to be wrong. */
typedef float llr_decide_kernel(const float* llrs, size_t count, uint8_t* bits);
KERNEL_DECLARE(llr_decide)

/* The same for bytes, one step of which is `unit`. */
typedef float llr_decide_bytes_kernel(const int8_t* llrs, size_t count, float unit, uint8_t* bits);
KERNEL_DECLARE(llr_decide_bytes)

typedef struct {
    bool bytes;
    size_t width;
    size_t rows;
    const void* const* inputs;
    int input_count;
    /* NULL, or one row. Lanes of `sums` are left as they are where its bits are clear. */
    const void* mask;
    void* sums;
    /* NULL, or one row that gets the smallest |sum| of each lane that is summed. */
    void* weakest;
} row_sum_job;

typedef void row_sum_kernel(const row_sum_job* job);
KERNEL_DECLARE(row_sum)

#endif
