/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_BITS_REORDER_H
#define COOPDSM_KERNELS_BITS_REORDER_H

#include "kernels/bits/routes.h"

/* out[i] = in[indices[i]] */
void gather_bytes(const void* in, const uint32_t* indices, size_t count, void* out);
void gather_floats(const float* in, const uint32_t* indices, size_t count, float* out);

/* The versions of gather_bytes. */
typedef void look_up_bytes_kernel(const void* in, const uint32_t* indices, size_t count, void* out);
KERNEL_DECLARE(look_up_bytes)

/*
 * gather_bytes for whole rows, which are followed by one more that can be read. `routes` is NULL or
 * does the same as `indices`. With it, `in` and `out` must have room for whole blocks.
 */
typedef void permute_byte_rows_kernel(const void* in, size_t rows, const uint32_t* indices,
                                      const byte_routes* routes, void* out);
KERNEL_DECLARE(permute_byte_rows)

/* gather_bytes from `size` bytes that are 0 or 1. */
typedef void gather_bits_kernel(const uint8_t* in, size_t size, const uint32_t* indices,
                                size_t count, uint8_t* out);
KERNEL_DECLARE(gather_bits)

/* out[indices[i]] = in[i] */
void scatter_bytes(const void* in, const uint32_t* indices, size_t count, void* out);
void scatter_floats(const float* in, const uint32_t* indices, size_t count, float* out);

/*
 * Turns ROW_BYTES sequences of bytes, `stride` apart, into rows with a lane for each: element i
 * goes to row order[i]. Sequences are padded to a multiple of 16.
 */
typedef void bytes_to_rows_kernel(const int8_t* sequences, size_t stride, size_t length,
                                  const uint32_t* order, int8_t* rows);
KERNEL_DECLARE(bytes_to_rows)

/* The reverse, with row i for element i. Rows too are padded to a multiple of 16. */
typedef void rows_to_bytes_kernel(const int8_t* rows, size_t length, int8_t* sequences,
                                  size_t stride);
KERNEL_DECLARE(rows_to_bytes)

#endif
