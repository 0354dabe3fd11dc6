/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/bits/soft_bits.h"
#include "kernels/simd/simd_bytes.h"

#include <float.h>

typedef int8_t narrow __attribute__((vector_size(LANES)));

INLINE vi widen_bytes(const int8_t* from)
{
#if defined(X86) && VECTOR_BYTES == 64
    return (vi)_mm512_cvtepi8_epi32(_mm_loadu_si128((const __m128i*)from));
#elif defined(X86) && VECTOR_BYTES == 32
    return (vi)_mm256_cvtepi8_epi32(_mm_loadl_epi64((const __m128i*)from));
#else
    narrow bytes;
    memcpy(&bytes, from, sizeof bytes);
    return __builtin_convertvector(bytes, vi);
#endif
}

/* Every lane must fit a byte. */
INLINE void store_bytes(void* to, size_t count, vi values)
{
#if defined(X86) && VECTOR_BYTES == 32
    const __m128i halves = _mm_packs_epi32(_mm256_castsi256_si128((__m256i)values),
                                           _mm256_extracti128_si256((__m256i)values, 1));
    const __m128i bytes = _mm_packs_epi16(halves, halves);
#else
    const narrow bytes = __builtin_convertvector(values, narrow);
#endif
    if (count >= LANES)
        memcpy(to, &bytes, LANES);
    else
        for (size_t lane = 0; lane < count; lane++)
            ((int8_t*)to)[lane] = (int8_t)values[lane];
}

/* |LLR| from `at` on, up to `limit`, which NaN counts as too. Beyond the end it is 0. */
INLINE vf sizes_at(const float* llrs, size_t at, size_t count, float limit)
{
    if (at >= count)
        return vf_all(0);
    const vf size = vf_abs(vf_load_strided(llrs + at, 1, count - at));
#if defined(X86)
    return vf_min(size, vf_all(limit));
#else
    return vf_select(size < limit, size, vf_all(limit));
#endif
}

float KERNEL_NAME(llr_magnitude)(const float* llrs, size_t count, size_t stride)
{
    /* A float's bits, read as an integer, are nearly its logarithm. One row in eight is enough. */
    vf logarithms = {0};
    vi used = {0};
    for (size_t row = 0; row < count; row += (stride > 8 ? stride : 8) * ROW_FLOATS)
        FOR_EACH_SLICE (lane) {
            const vf size = sizes_at(llrs, row + lane, count, 1e30f);
            logarithms += __builtin_convertvector((vi)size, vf);
            used -= size > 0;
        }
    float limit = 1e30f;
    const float nonzero = vf_sum(__builtin_convertvector(used, vf));
    if (nonzero > 0) {
        const int32_t mean = (int32_t)(vf_sum(logarithms) / nonzero);
        memcpy(&limit, &mean, sizeof limit);
        limit *= 16;
    }
    /* A sum for each lane of a row, so that every instruction set rounds alike. */
    vf sums[ROW_FLOATS / LANES] = {{0}};
    size_t taken = 0;
    for (size_t row = 0; row < count; row += stride * ROW_FLOATS) {
        UNROLLED_FOR (size_t slice = 0; slice < ROW_FLOATS / LANES; slice++)
            sums[slice] += sizes_at(llrs, row + slice * LANES, count, limit);
        taken += count - row < ROW_FLOATS ? count - row : ROW_FLOATS;
    }
    float sum = 0;
    for (size_t lane = 0; lane < ROW_FLOATS; lane++)
        sum += sums[lane / LANES][lane % LANES];
    return sum / (float)taken;
}

/* A vector of bytes from four of floats. */
INLINE vb quantised(const float* llrs, float scale)
{
    const vf limit = vf_all(BYTE_CHANNEL_LIMIT);
#if defined(X86)
    /* With these operands a NaN passes, and ends as the lowest byte. */
    native_bytes words[4];
    UNROLLED_FOR (size_t i = 0; i < 4; i++)
        words[i] =
            X86(cvtps_epi32)(vf_max(-limit, vf_min(limit, vf_load(llrs + i * LANES) * scale)));
    const vi packed = (vi)X86(packs_epi16)(X86(packs_epi32)(words[0], words[1]),
                                           X86(packs_epi32)(words[2], words[3]));
    /* Packing works within pieces of 16 bytes. */
#if LANES == 16
    const vb bytes = (vb)__builtin_shufflevector(packed, packed, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10,
                                                 14, 3, 7, 11, 15);
#elif LANES == 8
    const vb bytes = (vb)__builtin_shufflevector(packed, packed, 0, 4, 1, 5, 2, 6, 3, 7);
#else
    const vb bytes = (vb)packed;
#endif
    return bytes & (bytes > INT8_MIN);
#elif defined(NEON)
    /* A NaN passes, and converts to 0. */
    int16x8_t words[4];
    UNROLLED_FOR (size_t i = 0; i < 4; i++)
        words[i] = (int16x8_t)vcvtnq_s32_f32(
            vf_max(-limit, vf_min(limit, vf_load(llrs + i * LANES) * scale)));
    return (vb)vuzp1q_s8((int8x16_t)vuzp1q_s16(words[0], words[1]),
                         (int8x16_t)vuzp1q_s16(words[2], words[3]));
#else
    vb bytes = {0};
    for (size_t i = 0; i < VECTOR_BYTES; i++)
        bytes[i] = (int8_t)lrintf(vf_clip(vf_all(llrs[i] * scale), limit[0])[0]);
    return bytes;
#endif
}

/* 1 for the bytes that are neither 0 nor at the limit. */
INLINE vub within_range(vb bytes)
{
    const vub sizes = vub_min((vub)bytes, -(vub)bytes);
    return (vub)((vb)(sizes + (uint8_t)(128 - BYTE_CHANNEL_LIMIT)) > 128 - BYTE_CHANNEL_LIMIT) & 1;
}

size_t KERNEL_NAME(llr_quantise)(const float* llrs, size_t count, float scale, int8_t* bytes)
{
    const size_t whole = count / VECTOR_BYTES * VECTOR_BYTES;
    const size_t most = (size_t)(UINT8_MAX - 1) * VECTOR_BYTES; /* that bytes can count */
    vub counts = {0};
    if (whole < count) {
        float rest[VECTOR_BYTES] = {0};
        const vb last =
            quantised(memcpy(rest, llrs + whole, (count - whole) * sizeof *rest), scale);
        memcpy(bytes + whole, &last, count - whole);
        counts = within_range(last);
    }
    size_t within = 0;
    for (size_t start = 0; start <= whole; start += most, counts = vub_all(0)) {
        const size_t end = whole - start < most ? whole : start + most;
        for (size_t i = start; i < end; i += VECTOR_BYTES) {
            const vb some = quantised(llrs + i, scale);
            memcpy(bytes + i, &some, sizeof some);
            counts += within_range(some);
        }
        uint16_t sum = 0;
        for (size_t lane = 0; lane < VECTOR_BYTES; lane++)
            sum = (uint16_t)(sum + counts[lane]);
        within += sum;
    }
    return count - within;
}

void KERNEL_NAME(llr_clip)(const float* llrs, size_t count, float limit, float* out)
{
    for (size_t i = 0; i < count; i += LANES)
        vf_store_strided(out + i, 1, count - i,
                         vf_clip(vf_load_strided(llrs + i, 1, count - i), limit));
}

void KERNEL_NAME(llr_soften)(const float* llrs, size_t count, float error_rate, float* out)
{
    const float odds = fmaxf(error_rate / (1 - error_rate), 1e-30f);
    for (size_t i = 0; i < count; i += LANES) {
        const vf llr = vf_load_strided(llrs + i, 1, count - i);
        const vf wrong = vf_exp(-vf_abs(llr));
        const vf size = vf_log((1.0f + wrong * odds) / (wrong + odds));
        vf_store_strided(out + i, 1, count - i, (vf)((vi)size ^ ((vi)llr & INT32_MIN)));
    }
}

INLINE vf error_probability(vf llrs)
{
    const vf odds = vf_exp_quick(vf_max(-vf_abs(llrs), vf_all(-60)));
    return odds * vf_reciprocal(1.0f + odds);
}

INLINE vf decide(vf llrs, size_t count, uint8_t* bits)
{
    store_bytes(bits, count, (llrs > 0) & 1);
    const vf wrong = error_probability(llrs);
    return count >= LANES ? wrong : vf_select(vi_lanes() < (int32_t)count, wrong, vf_all(0));
}

float KERNEL_NAME(llr_decide)(const float* llrs, size_t count, uint8_t* bits)
{
    vf errors = {0};
    for (size_t i = 0; i < count; i += LANES)
        errors += decide(vf_load_strided(llrs + i, 1, count - i), count - i, bits + i);
    return vf_sum(errors);
}

INLINE vf decide_bytes(const int8_t* llrs, float unit, size_t count, uint8_t* bits)
{
    return decide(__builtin_convertvector(widen_bytes(llrs), vf) * unit, count, bits);
}

float KERNEL_NAME(llr_decide_bytes)(const int8_t* llrs, size_t count, float unit, uint8_t* bits)
{
    vf errors = {0};
    size_t saturated = 0;
    size_t i = 0;
    for (; i + VECTOR_BYTES <= count; i += VECTOR_BYTES) {
        vb some;
        memcpy(&some, llrs + i, sizeof some);
        /* Most of a decoded frame is saturated, and needs no exponential of its own. */
        if (vb_any(vb_abs(some) < INT8_MAX)) {
            UNROLLED_FOR (size_t at = i; at < i + VECTOR_BYTES; at += LANES)
                errors += decide_bytes(llrs + at, unit, LANES, bits + at);
        } else {
            some = (some > 0) & 1;
            memcpy(bits + i, &some, sizeof some);
            saturated += VECTOR_BYTES;
        }
    }
    for (; i + LANES <= count; i += LANES)
        errors += decide_bytes(llrs + i, unit, LANES, bits + i);
    int8_t rest[LANES] = {0};
    memcpy(rest, llrs + i, count - i);
    errors += decide_bytes(rest, unit, count - i, bits + i);
    return vf_sum(errors) + (float)saturated * error_probability(vf_all(INT8_MAX * unit))[0];
}

INLINE void sum_rows(row_sum_job job, bool bytes)
{
    const void* inputs[BCJR_MAX_INPUTS];
    memcpy(inputs, job.inputs, (size_t)job.input_count * sizeof *inputs);
    for (size_t offset = 0; offset < job.width; offset += VECTOR_BYTES) {
        vi mask = {0};
        if (job.mask)
            mask = *(const vi*)((const char*)job.mask + offset);
        if (job.mask && !vb_any((vb)mask))
            continue;
        vi weakest = bytes ? (vi)vb_all(INT8_MAX) : (vi)vf_all(FLT_MAX);
        for (size_t at = offset; at < job.rows * ROW_BYTES; at += ROW_BYTES) {
            vi sum = *(const vi*)((const char*)inputs[0] + at);
            for (int i = 1; i < job.input_count; i++) {
                const vi term = *(const vi*)((const char*)inputs[i] + at);
                sum = bytes ? (vi)vb_add((vb)sum, (vb)term) : (vi)((vf)sum + (vf)term);
            }
            weakest = bytes ? (vi)vb_min((vb)weakest, vb_abs((vb)sum))
                            : (vi)vf_min((vf)weakest, vf_abs((vf)sum));
            vi* out = (vi*)((char*)job.sums + at);
            if (job.mask)
                sum = (sum & mask) | (*out & ~mask);
            *out = sum;
        }
        if (job.weakest)
            *(vi*)((char*)job.weakest + offset) = weakest;
    }
}

void KERNEL_NAME(row_sum)(const row_sum_job* job)
{
    if (job->bytes)
        sum_rows(*job, true);
    else
        sum_rows(*job, false);
}
