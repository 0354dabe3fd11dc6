/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_BITS_SIMD_TRANSPOSE_H
#define COOPDSM_KERNELS_BITS_SIMD_TRANSPOSE_H

#include "kernels/bits/routes.h"
#include "kernels/simd/simd_bytes.h"

/* A vector is one to four pieces of 16 bytes, and shuffles within pieces are the cheap ones. */
enum { PIECES = VECTOR_BYTES / PIECE_BYTES };

INLINE vb zip(vb a, vb b, bool high)
{
#if defined(X86)
    return high ? ON_BYTES(unpackhi_epi8, a, b) : ON_BYTES(unpacklo_epi8, a, b);
#else
    return high ? __builtin_shufflevector(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14,
                                          30, 15, 31)
                : __builtin_shufflevector(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7,
                                          23);
#endif
}

/* Four perfect shuffles transpose each 16 x 16 square of pieces. */
INLINE void transpose(vb square[PIECE_BYTES])
{
    UNROLLED_FOR (int round = 0; round < 4; round++) {
        vb next[PIECE_BYTES];
        UNROLLED_FOR (int i = 0; i < PIECE_BYTES; i++)
            next[i] = zip(square[i / 2], square[i / 2 + PIECE_BYTES / 2], i % 2);
        UNROLLED_FOR (int i = 0; i < PIECE_BYTES; i++)
            square[i] = next[i];
    }
}

#endif
