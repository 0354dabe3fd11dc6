/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIMD_SIMD_COMPLEX_H
#define COOPDSM_KERNELS_SIMD_SIMD_COMPLEX_H

/* Complex samples as separate vectors of real and imaginary parts. */

#include "kernels/simd/simd.h"

typedef struct {
    vf re;
    vf im;
} vc;

#if LANES == 16
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31
#define ZIP_LOW 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23
#define ZIP_HIGH 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31
#elif LANES == 8
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#define ZIP_LOW 0, 8, 1, 9, 2, 10, 3, 11
#define ZIP_HIGH 4, 12, 5, 13, 6, 14, 7, 15
#elif LANES == 4
#define EVEN_LANES 0, 2, 4, 6
#define ODD_LANES 1, 3, 5, 7
#define ZIP_LOW 0, 4, 1, 5
#define ZIP_HIGH 2, 6, 3, 7
#else
#define EVEN_LANES 0
#define ODD_LANES 1
#define ZIP_LOW 0
#define ZIP_HIGH 1
#endif

INLINE vc vc_all(coopdsm_complex value)
{
    return (vc){vf_all(__real__ value), vf_all(__imag__ value)};
}

/*
 * From samples as they lie in memory: the first half in `a`, and the rest in `b`. With eight lanes,
 * where a shuffle across the middle is slow, `a` has the first two of every four.
 */
INLINE vc vc_of_pairs(vf a, vf b)
{
#if LANES == 8
    return (vc){__builtin_shufflevector(a, b, 0, 2, 8, 10, 4, 6, 12, 14),
                __builtin_shufflevector(a, b, 1, 3, 9, 11, 5, 7, 13, 15)};
#else
    return (vc){__builtin_shufflevector(a, b, EVEN_LANES),
                __builtin_shufflevector(a, b, ODD_LANES)};
#endif
}

INLINE vc vc_load(const coopdsm_complex* from)
{
    const float* parts = (const float*)from;
#if LANES == 8
    return vc_of_pairs(_mm256_loadu2_m128(parts + 8, parts),
                       _mm256_loadu2_m128(parts + 12, parts + 4));
#else
    return vc_of_pairs(vf_load(parts), vf_load(parts + LANES));
#endif
}

INLINE void vc_store(coopdsm_complex* to, vc value)
{
    vf_store((float*)to, __builtin_shufflevector(value.re, value.im, ZIP_LOW));
    vf_store((float*)to + LANES, __builtin_shufflevector(value.re, value.im, ZIP_HIGH));
}

#if LANES == 4 || LANES == 8
/* The first two samples of every four, as they lie in memory. */
INLINE vf load_alternate_pairs(const coopdsm_complex* from, size_t stride)
{
    typedef double samples __attribute__((vector_size(VECTOR_BYTES)));
    typedef double sample __attribute__((aligned(4), may_alias));
    const sample* at = (const sample*)from;
#if LANES == 8
    return (vf)(samples){at[0], at[stride], at[4 * stride], at[5 * stride]};
#else
    return (vf)(samples){at[0], at[stride]};
#endif
}
#endif

/* Lane i is from[i * stride]. Only `count` lanes are read, and the others are 0. */
INLINE vc vc_load_strided(const coopdsm_complex* from, size_t stride, size_t count)
{
    if (count >= LANES && stride == 1)
        return vc_load(from);
#if defined(X86) && VECTOR_BYTES == 64
    const __mmask16 present = count >= LANES ? 0xffff : (__mmask16)((1u << count) - 1);
    if (count >= LANES) {
        /* The gather instruction is microcoded on AMD, and slowed by a mitigation on Intel. */
        __m256d quarters[4];
        UNROLLED_FOR (size_t q = 0; q < 4; q++) {
            const double* at = (const double*)(const void*)(from + 4 * q * stride);
            const __m128d low = _mm_loadh_pd(_mm_loadl_pd(_mm_setzero_pd(), at), at + stride);
            const __m128d high =
                _mm_loadh_pd(_mm_loadl_pd(_mm_setzero_pd(), at + 2 * stride), at + 3 * stride);
            quarters[q] = _mm256_set_m128d(high, low);
        }
        const vf low = (vf)_mm512_insertf64x4(_mm512_castpd256_pd512(quarters[0]), quarters[1], 1);
        const vf high = (vf)_mm512_insertf64x4(_mm512_castpd256_pd512(quarters[2]), quarters[3], 1);
        return (vc){__builtin_shufflevector(low, high, EVEN_LANES),
                    __builtin_shufflevector(low, high, ODD_LANES)};
    }
    const __m512i indices = (__m512i)(vi_lanes() * (int32_t)stride);
    return (vc){_mm512_mask_i32gather_ps((vf){0}, present, indices, from, 8),
                _mm512_mask_i32gather_ps((vf){0}, present, indices, (const float*)from + 1, 8)};
#else
#if LANES == 4 || LANES == 8
    /* Through memory, the wide loads would wait for the narrow stores. */
    if (count >= LANES) {
        return vc_of_pairs(load_alternate_pairs(from, stride),
                           load_alternate_pairs(from + 2 * stride, stride));
    }
#endif
    coopdsm_complex gathered[LANES];
    UNROLLED_FOR (size_t lane = 0; lane < LANES; lane++)
        gathered[lane] = lane < count ? from[lane * stride] : 0;
    return vc_load(gathered);
#endif
}

INLINE void vc_store_some(coopdsm_complex* to, vc value, size_t count)
{
    if (count >= LANES) {
        vc_store(to, value);
        return;
    }
    for (size_t lane = 0; lane < count; lane++)
        to[lane] = __builtin_complex(value.re[lane], value.im[lane]);
}

/* e^jx, for |x| up to pi/2 */
INLINE vc vc_phasor(vf x)
{
    const vf x2 = x * x;
    const vf x4 = x2 * x2;
    const vf sine =
        x * ((1.0f - x2 * (1.0f / 6)) + x4 * ((1.0f / 120 - x2 * (1.0f / 5040)) +
                                              x4 * (1.0f / 362880 - x2 * (1.0f / 39916800))));
    const vf cosine = (1.0f - x2 * 0.5f) + x4 * ((1.0f / 24 - x2 * (1.0f / 720)) +
                                                 x4 * (1.0f / 40320 - x2 * (1.0f / 3628800)));
    return (vc){cosine, sine};
}

/* sum + a b */
INLINE vc vc_add_product(vc sum, vc a, vc b)
{
    return (vc){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

/* sum + conj(a) b */
INLINE vc vc_add_conjugate_product(vc sum, vc a, vc b)
{
    return (vc){sum.re + a.re * b.re + a.im * b.im, sum.im + a.re * b.im - a.im * b.re};
}

INLINE vf vc_power(vc value)
{
    return value.re * value.re + value.im * value.im;
}

#endif
