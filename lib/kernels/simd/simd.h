/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIMD_SIMD_H
#define COOPDSM_KERNELS_SIMD_SIMD_H

/* Vectors of 32-bit lanes at the width of the instruction set that this file is compiled for. */

#include "kernels/simd/dispatch.h"
#include "kernels/simd/summing.h"

#include <math.h>
#include <string.h>

#if defined(KERNEL_ISA_avx512)
#define VECTOR_BYTES 64
#elif defined(KERNEL_ISA_avx2)
#define VECTOR_BYTES 32
#elif defined(KERNEL_ISA_plain)
#define VECTOR_BYTES 4
#else
#define VECTOR_BYTES 16
#endif
#define LANES (VECTOR_BYTES / 4)

#if defined(__x86_64__) && VECTOR_BYTES == 64
#include <immintrin.h>
#define X86(operation) _mm512_##operation
#elif defined(__x86_64__) && VECTOR_BYTES == 32
#include <immintrin.h>
#define X86(operation) _mm256_##operation
#elif defined(__x86_64__) && VECTOR_BYTES == 16
#include <emmintrin.h>
#define X86(operation) _mm_##operation
#elif defined(__aarch64__) && VECTOR_BYTES == 16
#include <arm_neon.h>
#define NEON
#endif

typedef float vf __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t vi __attribute__((vector_size(VECTOR_BYTES)));
typedef uint32_t vu __attribute__((vector_size(VECTOR_BYTES)));

/* Inlining and unrolling take minutes to compile. They are left out where speed is no concern. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || defined(KERNEL_ISA_plain)
#define INLINE static inline
#define UNROLLED_FOR(...) for (__VA_ARGS__)
#elif defined(KEEP_LOOPS_ROLLED)
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED_FOR(...) for (__VA_ARGS__)
#elif defined(__clang__)
/* Given a count, Clang unrolls before it has inlined, when it cannot know the number of turns. */
#pragma clang diagnostic ignored "-Wpass-failed"
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED_FOR(...) _Pragma("clang loop unroll(full)") for (__VA_ARGS__)
#else
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED_FOR(...) _Pragma("GCC unroll 16") for (__VA_ARGS__)
#endif

/* Keeps a sum of probabilities from being 0, or subnormal. */
#define TINY 1e-37f

/* Steps through the vectors that make up one row of floats. */
#define FOR_EACH_SLICE(lane) for (size_t lane = 0; (lane) < ROW_FLOATS; (lane) += LANES)

INLINE vf vf_all(float value)
{
    return value - (vf){0};
}

INLINE vf vf_load(const float* from)
{
    vf value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void vf_store(float* to, vf value)
{
    memcpy(to, &value, sizeof value);
}

/* 0, 1, 2, ... */
INLINE vi vi_lanes(void)
{
    static const int32_t numbers[ROW_FLOATS] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                8, 9, 10, 11, 12, 13, 14, 15};
    vi value;
    memcpy(&value, numbers, sizeof value);
    return value;
}

/* `mask` comes from a comparison. */
INLINE vf vf_select(vi mask, vf yes, vf no)
{
    return (vf)((mask & (vi)yes) | (~mask & (vi)no));
}

/* With a NaN, the result of vf_max and vf_min depends on the processor. */
INLINE vf vf_max(vf a, vf b)
{
#if defined(X86)
    return X86(max_ps)(a, b);
#elif defined(NEON)
    return vmaxq_f32(a, b);
#else
    return vf_select(a > b, a, b);
#endif
}

INLINE vf vf_min(vf a, vf b)
{
#if defined(X86)
    return X86(min_ps)(a, b);
#elif defined(NEON)
    return vminq_f32(a, b);
#else
    return vf_select(a < b, a, b);
#endif
}

INLINE vf vf_abs(vf value)
{
    return (vf)((vi)value & INT32_MAX);
}

/* Limits to [-limit, limit], and turns NaN into 0. */
INLINE vf vf_clip(vf value, float limit)
{
    const vf number = (vf)((vi)value & (vf_abs(value) >= 0.0f));
    return vf_min(vf_max(number, vf_all(-limit)), vf_all(limit));
}

INLINE vf vf_sqrt(vf value)
{
#if defined(X86)
    return X86(sqrt_ps)(value);
#elif defined(NEON)
    return vsqrtq_f32(value);
#else
    for (int lane = 0; lane < LANES; lane++)
        value[lane] = sqrtf(value[lane]);
    return value;
#endif
}

INLINE float vf_sum(vf value)
{
#if defined(X86) && VECTOR_BYTES == 64
    return _mm512_reduce_add_ps(value);
#else
    float sum = 0;
    for (int lane = 0; lane < LANES; lane++)
        sum += value[lane];
    return sum;
#endif
}

INLINE vf vf_gather(const float* from, vi indices)
{
    vf value = {0};
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
        value[lane] = from[indices[lane]];
    return value;
}

/* e^x for x up to 88, to 2e-7 relative. Below -87 it stays at e^-87. */
INLINE vf vf_exp(vf x)
{
    const float rounder = 12582912.0f; /* 1.5 * 2^23: the sum's low bits hold the nearest integer */
    x = vf_max(x, vf_all(-87.0f));
    const vf shifted = x * 1.44269504f + rounder;
    const vf whole = shifted - rounder;
    const vf r = x - whole * 0.693359375f + whole * 2.12194440e-4f;
    const vf r2 = r * r;
    const vf tail =
        (0.5f + r * (1.0f / 6)) + r2 * ((1.0f / 24 + r * (1.0f / 120)) + r2 * (1.0f / 720));
    const vf scale = (vf)(((vu)shifted + 127u) << 23);
    return (1.0f + r + r2 * tail) * scale;
}

/* The same to 1e-4, for x from -87 to 0. */
INLINE vf vf_exp_quick(vf x)
{
    const float rounder = 12582912.0f;
    const vf shifted = x * 1.44269504f + rounder;
    const vf r = x - (shifted - rounder) * 0.693147181f;
    const vf power = 1.0f + r * (1.0f + r * (0.5f + r * (0.16754f + r * (1.0f / 24))));
    return (vf)((vu)power + ((vu)shifted << 23));
}

/* 1 / x to about 3e-4. */
INLINE vf vf_reciprocal(vf x)
{
#if defined(X86) && VECTOR_BYTES == 64
    return _mm512_rcp14_ps(x);
#elif defined(X86)
    return X86(rcp_ps)(x);
#else
    return 1.0f / x;
#endif
}

/* ln x for positive normal x. */
INLINE vf vf_log(vf x)
{
    const vi exponent = ((vi)x - 0x3f3504f3) >> 23; /* leaves a mantissa in [0.707, 1.414) */
    const vf mantissa = (vf)((vu)x - ((vu)exponent << 23));
    const vf z = (mantissa - 1.0f) / (mantissa + 1.0f);
    const vf z2 = z * z;
    const vf series = 2.0f + z2 * (2.0f / 3 + z2 * (2.0f / 5 + z2 * (2.0f / 7)));
    return __builtin_convertvector(exponent, vf) * 0.693147181f + z * series;
}

/*
 * ln(e^a + e^b), to 6e-5. The polynomial is a minimax fit of ln(1 + e^-|a - b|)^(1/4). It is
 * exactly 0 from |a - b| = 11 on, so a long sum of negligible terms adds nothing.
 */
INLINE vf vf_log_add(vf a, vf b)
{
    const vf t = vf_max(11.0f - vf_abs(a - b), vf_all(0));
    const vf t2 = t * t;
    const vf root =
        t * (0.0633838238f - 0.014910962f * t) +
        t * t2 *
            ((4.09057782e-3f - 5.7511736e-4f * t) + t2 * (4.90956639e-5f - 1.64360132e-6f * t));
    const vf square = root * root;
    return vf_max(a, b) + square * square;
}

/* The sum of two probabilities in the log domain. */
INLINE vf vf_combine(vf a, vf b, summing rule)
{
    if (rule == SUM_ROUGH) {
        const vf root = vf_max(ROUGH_SUM_ROOT - ROUGH_SUM_SLOPE * vf_abs(a - b), vf_all(0));
        return vf_max(a, b) + root * root * root;
    }
    return rule == SUM_LOG_MAP ? vf_log_add(a, b) : vf_max(a, b);
}

/* Some x86 processors take a hundred cycles over a subnormal number. Returns the mode before. */
INLINE unsigned flush_subnormals(void)
{
#if defined(X86)
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON);
    return mode;
#else
    return 0;
#endif
}

INLINE void restore_subnormals(unsigned mode)
{
#if defined(X86)
    _mm_setcsr(mode);
#else
    (void)mode;
#endif
}

/* Stores the first `count` lanes, `stride` floats apart. */
INLINE void vf_store_strided(float* to, size_t stride, size_t count, vf value)
{
    if (count >= LANES && stride == 1) {
        vf_store(to, value);
    } else if (count >= LANES) {
        UNROLLED_FOR (size_t lane = 0; lane < LANES; lane++)
            to[lane * stride] = value[lane];
    } else {
        for (size_t lane = 0; lane < count; lane++)
            to[lane * stride] = value[lane];
    }
}

/* The reverse. Lanes from `count` on are 0. */
INLINE vf vf_load_strided(const float* from, size_t stride, size_t count)
{
    if (count >= LANES && stride == 1)
        return vf_load(from);
    vf value = {0};
    if (count >= LANES) {
        UNROLLED_FOR (size_t lane = 0; lane < LANES; lane++)
            value[lane] = from[lane * stride];
    } else {
        for (size_t lane = 0; lane < count; lane++)
            value[lane] = from[lane * stride];
    }
    return value;
}

#endif
