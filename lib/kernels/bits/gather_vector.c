/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Interleaving. AVX-512 can look up 32 words at once in a table of 64, which beats single loads for
 * tables of up to a few kilobytes. AVX2 sends a short frame through a network of shuffles.
 * Otherwise bytes are loaded singly into the lanes of a vector.
 */
#include "kernels/bits/reorder.h"
#include "kernels/simd/simd.h"

#if defined(X86) && VECTOR_BYTES == 64
enum { WORD_LANES = 32, PAGE_BYTES = 128, MOST_PAGES = 16 };

typedef uint16_t vw __attribute__((vector_size(VECTOR_BYTES)));

INLINE vw load_indices(const uint32_t* indices)
{
    const vw even = (vw)(vi_lanes() * 0x40004 + 0x20000);
    return (vw)_mm512_permutex2var_epi16(_mm512_loadu_si512(indices), (__m512i)even,
                                         _mm512_loadu_si512(indices + LANES));
}

INLINE vw look_up(const __m512i* table, size_t pages, vw words)
{
    const vw pages_wanted = words >> 6;
    __m512i found = (__m512i)words;
    vw page = {0};
    for (size_t p = 0; p < pages; p++, page += 1)
        found = _mm512_mask2_permutex2var_epi16(
            table[2 * p], found, _mm512_cmpeq_epi16_mask((__m512i)pages_wanted, (__m512i)page),
            table[2 * p + 1]);
    return (vw)found;
}

INLINE void store_low_bytes(uint8_t* to, vw words)
{
    _mm256_storeu_si256((__m256i*)to, _mm512_cvtepi16_epi8((__m512i)words));
}

/* Both return how many they did. */
INLINE size_t look_up_rows(const void* in, size_t size, const uint32_t* indices, uint8_t* out)
{
    const size_t pages = (size + PAGE_BYTES - 1) / PAGE_BYTES;
    if (pages > MOST_PAGES)
        return 0;
    for (size_t i = 0; i < size; i += WORD_LANES) {
        const vw places = load_indices(indices + i);
        store_low_bytes(out + i, look_up(in, pages, places >> 1) >> (places << 3 & 8));
    }
    return size;
}

INLINE size_t look_up_bits(const uint8_t* in, size_t size, const uint32_t* indices, size_t count,
                           uint8_t* out)
{
    const size_t pages = (size + (size_t)8 * PAGE_BYTES - 1) / ((size_t)8 * PAGE_BYTES);
    if (pages > MOST_PAGES)
        return 0;
    __m512i table[2 * MOST_PAGES];
    for (size_t i = 0; i < size; i += 64) {
        const __mmask64 present = size - i >= 64 ? ~(__mmask64)0 : ((__mmask64)1 << (size - i)) - 1;
        ((uint64_t*)table)[i / 64] =
            _mm512_test_epi8_mask(_mm512_maskz_loadu_epi8(present, in + i), _mm512_set1_epi8(1));
    }
    size_t i = 0;
    for (; i + WORD_LANES <= count; i += WORD_LANES) {
        const vw places = load_indices(indices + i);
        store_low_bytes(out + i, look_up(table, pages, places >> 4) >> (places & 15) & 1);
    }
    return i;
}
#else
#define look_up_rows(...) 0
#define look_up_bits(...) 0
#endif

#if defined(X86) && VECTOR_BYTES == 32
#include "kernels/bits/simd_transpose.h"

INLINE vb shuffled(vb pieces, const uint8_t* places)
{
    return ON_BYTES(shuffle_epi8, pieces, *(const vb*)places);
}

INLINE void route_blocks(const vb* in, size_t blocks, const byte_routes* routes, vb* out)
{
    vb columns[MOST_ROUTED_BLOCKS][PIECE_BYTES];
    for (size_t b = 0; b < blocks; b++) {
        UNROLLED_FOR (size_t i = 0; i < PIECE_BYTES; i++)
            columns[b][i] = shuffled(in[b * PIECE_BYTES + i],
                                     routes->first + (b * PIECE_BYTES + i) * VECTOR_BYTES);
        transpose(columns[b]);
    }
    for (size_t b = 0; b < blocks; b++) {
        vb square[PIECE_BYTES];
#pragma GCC unroll 2
        for (size_t c = 0; c < PIECE_BYTES; c++) {
            vb column = {0};
            UNROLLED_FOR (size_t from = 0; from < 2 * blocks; from++) {
                const __m128i* piece = (const __m128i*)&columns[from / 2][c] + from % 2;
                column |=
                    shuffled((vb)_mm256_broadcastsi128_si256(*piece), routes->middle[b][c][from]);
            }
            square[c] = column;
        }
        transpose(square);
        UNROLLED_FOR (size_t i = 0; i < PIECE_BYTES; i++)
            out[b * PIECE_BYTES + i] =
                shuffled(square[i], routes->last + (b * PIECE_BYTES + i) * VECTOR_BYTES);
    }
}

/* Returns whether it did. */
static bool route(const void* in, size_t rows, const byte_routes* routes, void* out)
{
    _Static_assert(MOST_ROUTED_BLOCKS == 3, "there is a case for each number of blocks");
    if (!routes || rows <= BLOCK_ROWS)
        return false;
    if (rows <= (size_t)2 * BLOCK_ROWS)
        route_blocks(in, 2, routes, out);
    else
        route_blocks(in, 3, routes, out);
    return true;
}
#else
#define route(...) false
#endif

/* Loads are what limits this, so two indices share one. */
static void gather_singly(const uint8_t* restrict in, const uint32_t* indices, size_t count,
                          uint8_t* restrict out)
{
    size_t i = 0;
    for (; i + PIECE_BYTES <= count; i += PIECE_BYTES) {
#if defined(__SSE4_1__) || defined(NEON)
        uint8_t piece __attribute__((vector_size(PIECE_BYTES))) = {0};
#else
        uint8_t* piece = out + i;
#endif
        UNROLLED_FOR (size_t lane = 0; lane < PIECE_BYTES; lane += 2) {
            uint64_t pair;
            memcpy(&pair, indices + i + lane, sizeof pair);
            piece[lane] = in[(uint32_t)pair];
            piece[lane + 1] = in[pair >> 32];
        }
#if defined(__SSE4_1__) || defined(NEON)
        memcpy(out + i, &piece, PIECE_BYTES);
#endif
    }
    for (; i < count; i++)
        out[i] = in[indices[i]];
}

void KERNEL_NAME(look_up_bytes)(const void* in, const uint32_t* indices, size_t count, void* out)
{
    gather_singly(in, indices, count, out);
}

void KERNEL_NAME(permute_byte_rows)(const void* in, size_t rows, const uint32_t* indices,
                                    const byte_routes* routes, void* out)
{
    (void)routes;
    if (!look_up_rows(in, rows * ROW_BYTES, indices, out) && !route(in, rows, routes, out))
        gather_singly(in, indices, rows * ROW_BYTES, out);
}

void KERNEL_NAME(gather_bits)(const uint8_t* in, size_t size, const uint32_t* indices, size_t count,
                              uint8_t* out)
{
    (void)size;
    const size_t done = look_up_bits(in, size, indices, count, out);
    gather_singly(in, indices + done, count - done, out + done);
}
