/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SIMD_TRANSPOSE_H
#define COOPDSM_KERNELS_DETECT_SIMD_TRANSPOSE_H

/*
 * Moves between memory that has a record for each lane, and vectors that have one field of every
 * record. It goes by 4 x 4 transpositions, which stay within the 16-byte parts of a register and
 * so are cheap on every processor.
 */

#include "kernels/simd/simd.h"

enum { QUAD = 4 };

#if LANES >= 4
typedef float quad __attribute__((vector_size(16)));

#if LANES == 16
#define EACH_QUAD(a, b, c, d)                                                                      \
    QUAD_AT(0, a, b, c, d), QUAD_AT(4, a, b, c, d), QUAD_AT(8, a, b, c, d), QUAD_AT(12, a, b, c, d)
#elif LANES == 8
#define EACH_QUAD(a, b, c, d) QUAD_AT(0, a, b, c, d), QUAD_AT(4, a, b, c, d)
#else
#define EACH_QUAD(a, b, c, d) QUAD_AT(0, a, b, c, d)
#endif
#define QUAD_AT(at, a, b, c, d) (at) + (a), (at) + (b), (at) + (c), (at) + (d)

INLINE void transpose_quads(vf* v)
{
    const vf a = __builtin_shufflevector(v[0], v[1], EACH_QUAD(0, LANES, 1, LANES + 1));
    const vf b = __builtin_shufflevector(v[0], v[1], EACH_QUAD(2, LANES + 2, 3, LANES + 3));
    const vf c = __builtin_shufflevector(v[2], v[3], EACH_QUAD(0, LANES, 1, LANES + 1));
    const vf d = __builtin_shufflevector(v[2], v[3], EACH_QUAD(2, LANES + 2, 3, LANES + 3));
    v[0] = __builtin_shufflevector(a, c, EACH_QUAD(0, 1, LANES, LANES + 1));
    v[1] = __builtin_shufflevector(a, c, EACH_QUAD(2, 3, LANES + 2, LANES + 3));
    v[2] = __builtin_shufflevector(b, d, EACH_QUAD(0, 1, LANES, LANES + 1));
    v[3] = __builtin_shufflevector(b, d, EACH_QUAD(2, 3, LANES + 2, LANES + 3));
}

INLINE quad quad_load(const float* from)
{
    quad value;
    memcpy(&value, from, sizeof value);
    return value;
}

/* Part i of the vector comes from `from + i * stride`. */
INLINE vf vf_load_quads(const float* from, size_t stride)
{
#if defined(X86) && LANES == 16
    __m512 value = _mm512_castps128_ps512(quad_load(from));
    value = _mm512_insertf32x4(value, quad_load(from + stride), 1);
    value = _mm512_insertf32x4(value, quad_load(from + 2 * stride), 2);
    return _mm512_insertf32x4(value, quad_load(from + 3 * stride), 3);
#elif defined(X86) && LANES == 8
    return _mm256_set_m128(quad_load(from + stride), quad_load(from));
#else
    vf value;
    for (size_t part = 0; part < LANES / QUAD; part++)
        memcpy((quad*)&value + part, from + part * stride, sizeof(quad));
    return value;
#endif
}

INLINE void vf_store_quads(float* to, size_t stride, vf value)
{
    const quad parts[] = {
        __builtin_shufflevector(value, value, 0, 1, 2, 3),
#if LANES >= 8
        __builtin_shufflevector(value, value, 4, 5, 6, 7),
#endif
#if LANES == 16
        __builtin_shufflevector(value, value, 8, 9, 10, 11),
        __builtin_shufflevector(value, value, 12, 13, 14, 15),
#endif
    };
    UNROLLED_FOR (size_t part = 0; part < LANES / QUAD; part++)
        memcpy(to + part * stride, &parts[part], sizeof(quad));
}
#endif

/* fields[i][lane] = from[lane * stride + i], for four fields. */
INLINE void load_four_fields(const float* from, size_t stride, vf* fields)
{
#if LANES >= 4
    UNROLLED_FOR (size_t i = 0; i < QUAD; i++)
        fields[i] = vf_load_quads(from + i * stride, QUAD * stride);
    transpose_quads(fields);
#else
    (void)stride;
    memcpy(fields, from, QUAD * sizeof *from);
#endif
}

/* The reverse, which uses the fields up. */
INLINE void store_four_fields(float* to, size_t stride, vf* fields)
{
#if LANES >= 4
    transpose_quads(fields);
    UNROLLED_FOR (size_t i = 0; i < QUAD; i++)
        vf_store_quads(to + i * stride, QUAD * stride, fields[i]);
#else
    (void)stride;
    memcpy(to, fields, QUAD * sizeof *to);
#endif
}

/* fields[i * spacing][lane] = from[lane * stride + i], for `count` fields. */
INLINE void load_fields(const float* from, size_t stride, size_t count, vf* fields, size_t spacing)
{
    for (size_t i = 0; i < count && count < QUAD; i++)
        fields[i * spacing] = vf_load_strided(from + i, stride, LANES);
    for (size_t next = 0; next < count && count >= QUAD; next += QUAD) {
        const size_t first = next + QUAD < count ? next : count - QUAD;
        vf four[QUAD];
        load_four_fields(from + first, stride, four);
        UNROLLED_FOR (size_t i = 0; i < QUAD; i++)
            fields[(first + i) * spacing] = four[i];
    }
}

INLINE void store_fields(float* to, size_t stride, size_t count, const vf* fields, size_t spacing)
{
    for (size_t i = 0; i < count && count < QUAD; i++)
        vf_store_strided(to + i, stride, LANES, fields[i * spacing]);
    for (size_t next = 0; next < count && count >= QUAD; next += QUAD) {
        const size_t first = next + QUAD < count ? next : count - QUAD;
        vf four[QUAD];
        UNROLLED_FOR (size_t i = 0; i < QUAD; i++)
            four[i] = fields[(first + i) * spacing];
        store_four_fields(to + first, stride, four);
    }
}

/* Writes the sum over the lanes of each of four vectors, which it uses up. */
INLINE void store_four_sums(float* to, vf* values)
{
#if LANES >= 4
    transpose_quads(values);
    quad parts[LANES / QUAD];
    vf_store_quads((float*)parts, QUAD, (values[0] + values[1]) + (values[2] + values[3]));
    UNROLLED_FOR (size_t part = 1; part < LANES / QUAD; part++)
        parts[0] += parts[part];
    memcpy(to, parts, sizeof(quad));
#else
    memcpy(to, values, QUAD * sizeof *to);
#endif
}

#endif
