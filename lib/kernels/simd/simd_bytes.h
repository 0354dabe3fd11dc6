/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIMD_SIMD_BYTES_H
#define COOPDSM_KERNELS_SIMD_SIMD_BYTES_H

/* Vectors of signed and of unsigned bytes. Their functions saturate, and their operators wrap. */

#include "kernels/simd/simd.h"

typedef int8_t vb __attribute__((vector_size(VECTOR_BYTES)));
typedef uint8_t vub __attribute__((vector_size(VECTOR_BYTES)));

#if defined(X86) && VECTOR_BYTES == 64
typedef __m512i native_bytes;
#elif defined(X86) && VECTOR_BYTES == 32
typedef __m256i native_bytes;
#elif defined(X86)
typedef __m128i native_bytes;
#endif

#if defined(X86)
#define ON_BYTES(operation, a, b) ((vb)X86(operation)((native_bytes)(a), (native_bytes)(b)))
#endif

INLINE vb vb_all(int value)
{
    return (vb){0} + (int8_t)value;
}

INLINE vb vb_select(vb mask, vb yes, vb no)
{
    return (mask & yes) | (~mask & no);
}

#if !defined(X86) && !defined(NEON)
typedef int16_t widened __attribute__((vector_size(2 * VECTOR_BYTES)));

INLINE vb vb_sum_saturated(vb a, vb b, int16_t sign)
{
    const widened sum =
        __builtin_convertvector(a, widened) + __builtin_convertvector(b, widened) * sign;
    const widened high = sum > INT8_MAX;
    const widened low = sum < INT8_MIN;
    return __builtin_convertvector((sum & ~(high | low)) | (high & INT8_MAX) | (low & INT8_MIN),
                                   vb);
}
#endif

INLINE vb vb_add(vb a, vb b)
{
#if defined(X86)
    return ON_BYTES(adds_epi8, a, b);
#elif defined(NEON)
    return (vb)vqaddq_s8((int8x16_t)a, (int8x16_t)b);
#else
    return vb_sum_saturated(a, b, 1);
#endif
}

INLINE vb vb_subtract(vb a, vb b)
{
#if defined(X86)
    return ON_BYTES(subs_epi8, a, b);
#elif defined(NEON)
    return (vb)vqsubq_s8((int8x16_t)a, (int8x16_t)b);
#else
    return vb_sum_saturated(a, b, -1);
#endif
}

INLINE vb vb_max(vb a, vb b)
{
#if defined(X86) && VECTOR_BYTES > 16
    return ON_BYTES(max_epi8, a, b);
#elif defined(NEON)
    return (vb)vmaxq_s8((int8x16_t)a, (int8x16_t)b);
#else
    return vb_select(a > b, a, b);
#endif
}

INLINE vb vb_min(vb a, vb b)
{
#if defined(X86) && VECTOR_BYTES > 16
    return ON_BYTES(min_epi8, a, b);
#elif defined(NEON)
    return (vb)vminq_s8((int8x16_t)a, (int8x16_t)b);
#else
    return vb_select(a < b, a, b);
#endif
}

INLINE vb vb_abs(vb value)
{
#if defined(NEON)
    return (vb)vqabsq_s8((int8x16_t)value);
#else
    return vb_max(value, vb_subtract(vb_all(0), value));
#endif
}

/* `mask` comes from a comparison. */
INLINE bool vb_any(vb mask)
{
#if defined(X86) && VECTOR_BYTES == 64
    return _mm512_movepi8_mask((__m512i)mask);
#elif defined(X86)
    return X86(movemask_epi8)((native_bytes)mask);
#elif defined(NEON)
    return vmaxvq_u32((uint32x4_t)mask);
#else
    bool any = false;
    for (size_t lane = 0; lane < VECTOR_BYTES; lane++)
        any = any || mask[lane];
    return any;
#endif
}

INLINE vub vub_all(int value)
{
    return (vub){0} + (uint8_t)value;
}

INLINE vub vub_min(vub a, vub b)
{
#if defined(X86)
    return (vub)ON_BYTES(min_epu8, a, b);
#elif defined(NEON)
    return (vub)vminq_u8((uint8x16_t)a, (uint8x16_t)b);
#else
    return (vub)vb_select(a < b, (vb)a, (vb)b);
#endif
}

INLINE vub vub_add(vub a, vub b)
{
#if defined(X86)
    return (vub)ON_BYTES(adds_epu8, a, b);
#elif defined(NEON)
    return (vub)vqaddq_u8((uint8x16_t)a, (uint8x16_t)b);
#else
    return a + vub_min(~a, b);
#endif
}

/* Halves are rounded up. */
INLINE vub vub_mean(vub a, vub b)
{
#if defined(X86)
    return (vub)ON_BYTES(avg_epu8, a, b);
#elif defined(NEON)
    return (vub)vrhaddq_u8((uint8x16_t)a, (uint8x16_t)b);
#else
    return (a | b) - ((a ^ b) >> 1);
#endif
}

/* max(value, 0) */
INLINE vub vb_positive_part(vb value)
{
#if defined(X86) && VECTOR_BYTES == 16
    return (vub)(value & (value > 0));
#else
    return (vub)vb_max(value, vb_all(0));
#endif
}

#endif
