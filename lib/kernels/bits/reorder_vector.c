/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/bits/reorder.h"
#include "kernels/bits/simd_transpose.h"

INLINE vb load_pieces(const int8_t* from, size_t stride)
{
#if defined(X86) && VECTOR_BYTES > 16
#define PAIR(at) _mm256_loadu2_m128i((const __m128i*)((at) + stride), (const __m128i*)(at))
#if VECTOR_BYTES == 64
    return (vb)_mm512_inserti64x4(_mm512_castsi256_si512(PAIR(from)), PAIR(from + 2 * stride), 1);
#else
    return (vb)PAIR(from);
#endif
#else
    (void)stride;
    vb value;
    memcpy(&value, from, sizeof value);
    return value;
#endif
}

void KERNEL_NAME(bytes_to_rows)(const int8_t* sequences, size_t stride, size_t length,
                                const uint32_t* order, int8_t* rows)
{
    for (size_t start = 0; start < length; start += PIECE_BYTES)
        for (size_t lane = 0; lane < ROW_BYTES; lane += VECTOR_BYTES) {
            vb square[PIECE_BYTES];
            UNROLLED_FOR (size_t i = 0; i < PIECE_BYTES; i++)
                square[i] =
                    load_pieces(sequences + (lane + i) * stride + start, PIECE_BYTES * stride);
            transpose(square);
            UNROLLED_FOR (size_t i = 0; i < PIECE_BYTES; i++)
                if (start + i < length)
                    *(vb*)(rows + (size_t)order[start + i] * ROW_BYTES + lane) = square[i];
        }
}

void KERNEL_NAME(rows_to_bytes)(const int8_t* rows, size_t length, int8_t* sequences, size_t stride)
{
    for (size_t start = 0; start < length; start += PIECE_BYTES)
        for (size_t lane = 0; lane < ROW_BYTES; lane += VECTOR_BYTES) {
            vb square[PIECE_BYTES];
            UNROLLED_FOR (size_t i = 0; i < PIECE_BYTES; i++)
                square[i] = *(const vb*)(rows + (start + i) * ROW_BYTES + lane);
            transpose(square);
            UNROLLED_FOR (size_t i = 0; i < PIECE_BYTES; i++)
                UNROLLED_FOR (size_t piece = 0; piece < PIECES; piece++)
                    memcpy(sequences + (lane + i + piece * PIECE_BYTES) * stride + start,
                           (const int8_t*)&square[i] + piece * PIECE_BYTES, PIECE_BYTES);
        }
}
