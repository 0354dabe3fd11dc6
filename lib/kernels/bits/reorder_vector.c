/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/bits/reorder.h"
#include "kernels/simd/simd_bytes.h"

/* A vector is one to four pieces of 16 bytes, and shuffles within pieces are the cheap ones. */
enum { PIECE = 16, PIECES = VECTOR_BYTES / PIECE };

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
INLINE void transpose(vb square[PIECE])
{
    UNROLLED_FOR (int round = 0; round < 4; round++) {
        vb next[PIECE];
        UNROLLED_FOR (int i = 0; i < PIECE; i++)
            next[i] = zip(square[i / 2], square[i / 2 + PIECE / 2], i % 2);
        UNROLLED_FOR (int i = 0; i < PIECE; i++)
            square[i] = next[i];
    }
}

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
    for (size_t start = 0; start < length; start += PIECE)
        for (size_t lane = 0; lane < ROW_BYTES; lane += VECTOR_BYTES) {
            vb square[PIECE];
            UNROLLED_FOR (size_t i = 0; i < PIECE; i++)
                square[i] = load_pieces(sequences + (lane + i) * stride + start, PIECE * stride);
            transpose(square);
            UNROLLED_FOR (size_t i = 0; i < PIECE; i++)
                if (start + i < length)
                    *(vb*)(rows + (size_t)order[start + i] * ROW_BYTES + lane) = square[i];
        }
}

void KERNEL_NAME(rows_to_bytes)(const int8_t* rows, size_t length, int8_t* sequences, size_t stride)
{
    for (size_t start = 0; start < length; start += PIECE)
        for (size_t lane = 0; lane < ROW_BYTES; lane += VECTOR_BYTES) {
            vb square[PIECE];
            UNROLLED_FOR (size_t i = 0; i < PIECE; i++)
                square[i] = *(const vb*)(rows + (start + i) * ROW_BYTES + lane);
            transpose(square);
            UNROLLED_FOR (size_t i = 0; i < PIECE; i++)
                UNROLLED_FOR (size_t piece = 0; piece < PIECES; piece++)
                    memcpy(sequences + (lane + i + piece * PIECE) * stride + start,
                           (const int8_t*)&square[i] + piece * PIECE, PIECE);
        }
}
