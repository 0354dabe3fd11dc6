/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_BITS_ROUTES_H
#define COOPDSM_KERNELS_BITS_ROUTES_H

/*
 * A permutation of a few rows of bytes, as three rounds of short shuffles: a Clos network. Seen as
 * pieces of 16 bytes, one below the other, any permutation is a shuffle within each piece, then one
 * within each of the 16 columns, then one within each piece again.
 *
 * A block is 32 pieces. Transposed, its column is two pieces: one from the even pieces, and one
 * from the odd.
 */

#include "kernels/simd/dispatch.h"

enum {
    PIECE_BYTES = 16,
    BLOCK_PIECES = 2 * PIECE_BYTES,
    BLOCK_BYTES = BLOCK_PIECES * PIECE_BYTES,
    BLOCK_ROWS = BLOCK_BYTES / ROW_BYTES,
    /* The middle round grows with the square of this, so single loads win beyond it. */
    MOST_ROUTED_BLOCKS = 3,
    NOT_FROM_HERE = 0x80,
};

/* Each byte says where in a piece the byte at its own place comes from. */
typedef struct {
    _Alignas(ROW_BYTES) uint8_t first[MOST_ROUTED_BLOCKS * BLOCK_BYTES];
    /* [block][column][piece of the column that is read][place] */
    uint8_t middle[MOST_ROUTED_BLOCKS][PIECE_BYTES][2 * MOST_ROUTED_BLOCKS][BLOCK_PIECES];
    uint8_t last[MOST_ROUTED_BLOCKS * BLOCK_BYTES];
} byte_routes;

static inline bool routes_exist(size_t rows)
{
    return rows <= (size_t)MOST_ROUTED_BLOCKS * BLOCK_ROWS;
}

/* For out[i] = in[indices[i]], where `indices` is a permutation of that many rows of bytes. */
void routes_find(const uint32_t* indices, size_t rows, byte_routes* routes);

#endif
