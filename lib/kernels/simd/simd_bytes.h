/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIMD_SIMD_BYTES_H
#define COOPDSM_KERNELS_SIMD_SIMD_BYTES_H

/* Vectors of signed bytes with saturating arithmetic. */

#include "kernels/simd/simd.h"

typedef int8_t vb __attribute__((vector_size(VECTOR_BYTES)));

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

INLINE vb vb_clip(vb value, int limit)
{
    return vb_min(vb_max(value, vb_all(-limit)), vb_all(limit));
}

INLINE vb vb_abs(vb value)
{
    return vb_max(value, vb_subtract(vb_all(0), value));
}

/* Moves each value towards 0 by its amount, which is not negative, and no further. */
INLINE vb vb_shrink(vb value, vb amounts)
{
    return value - vb_min(vb_max(value, -amounts), amounts);
}

#endif
