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

float KERNEL_NAME(llr_magnitude)(const float* llrs, size_t count)
{
    /* A float's bits, read as an integer, are nearly its logarithm. One row in eight is enough. */
    vf logarithms = {0};
    vf used = {0};
    for (size_t row = 0; row < count; row += (size_t)8 * ROW_FLOATS)
        for (size_t i = row; i < row + ROW_FLOATS && i < count; i += LANES) {
            const vf size = vf_abs(vf_clip(vf_load_strided(llrs + i, 1, count - i), 1e30f));
            logarithms += __builtin_convertvector((vi)size, vf);
            used += vf_select(size > 0, vf_all(1), vf_all(0));
        }
    float limit = 1e30f;
    if (vf_sum(used) > 0) {
        const int32_t mean = (int32_t)(vf_sum(logarithms) / vf_sum(used));
        memcpy(&limit, &mean, sizeof limit);
        limit *= 16;
    }
    /* As integers, NaNs are larger than any limit, so one minimum deals with both. */
    const vi cap = (vi)vf_all(limit);
    vf sums[4] = {{0}};
    size_t i = 0;
    for (; i + (size_t)4 * LANES <= count; i += (size_t)4 * LANES)
        UNROLLED_FOR (size_t strand = 0; strand < 4; strand++) {
            const vf size = vf_abs(vf_load(llrs + i + strand * LANES));
            sums[strand] += vf_select((vi)size < cap, size, (vf)cap);
        }
    for (; i < count; i += LANES)
        sums[0] += vf_abs(vf_clip(vf_load_strided(llrs + i, 1, count - i), limit));
    return vf_sum(sums[0] + sums[1] + sums[2] + sums[3]);
}

size_t KERNEL_NAME(llr_count_faint)(const float* llrs, size_t count, float limit)
{
    vf faint = {0};
    for (size_t i = 0; i < count; i += LANES) {
        const vf size = vf_abs(vf_load_strided(llrs + i, 1, count - i));
        faint += vf_select((size > 0) & (size < limit), vf_all(1), vf_all(0));
    }
    return (size_t)vf_sum(faint);
}

INLINE vi quantised(vf llrs, float scale, bool coarse)
{
    const float rounder = 12582912.0f; /* 1.5 * 2^23: the sum's low bits hold the nearest integer */
    const vi steps =
        (vi)(vf_clip(llrs * scale, BYTE_CHANNEL_LIMIT) + rounder) - (vi)vf_all(rounder);
    return coarse ? steps | ((steps == 0) & ((llrs < -1) - (llrs > 1))) : steps;
}

INLINE void quantise(const float* llrs, size_t count, float scale, bool coarse, int8_t* bytes)
{
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        store_bytes(bytes + i, LANES, quantised(vf_load(llrs + i), scale, coarse));
    store_bytes(bytes + i, count - i,
                quantised(vf_load_strided(llrs + i, 1, count - i), scale, coarse));
}

void KERNEL_NAME(llr_quantise)(const float* llrs, size_t count, float scale, int8_t* bytes)
{
    if (scale <= 0.5f)
        quantise(llrs, count, scale, true, bytes);
    else
        quantise(llrs, count, scale, false, bytes);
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

INLINE vf decide(vf llrs, size_t count, uint8_t* bits)
{
    store_bytes(bits, count, (llrs > 0) & 1);
    const vf odds = vf_exp_quick(vf_max(-vf_abs(llrs), vf_all(-60)));
    const vf wrong = odds * vf_reciprocal(1.0f + odds);
    return count >= LANES ? wrong : vf_select(vi_lanes() < (int32_t)count, wrong, vf_all(0));
}

float KERNEL_NAME(llr_decide)(const float* llrs, size_t count, uint8_t* bits)
{
    vf errors = {0};
    for (size_t i = 0; i < count; i += LANES)
        errors += decide(vf_load_strided(llrs + i, 1, count - i), count - i, bits + i);
    return vf_sum(errors);
}

float KERNEL_NAME(llr_decide_bytes)(const int8_t* llrs, size_t count, float unit, uint8_t* bits)
{
    vf errors = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        errors +=
            decide(__builtin_convertvector(widen_bytes(llrs + i), vf) * unit, LANES, bits + i);
    int8_t rest[LANES] = {0};
    memcpy(rest, llrs + i, count - i);
    errors += decide(__builtin_convertvector(widen_bytes(rest), vf) * unit, count - i, bits + i);
    return vf_sum(errors);
}

INLINE void sum_rows(row_sum_job job, bool bytes)
{
    const void* inputs[BCJR_MAX_INPUTS];
    memcpy(inputs, job.inputs, (size_t)job.input_count * sizeof *inputs);
    for (size_t offset = 0; offset < job.width; offset += VECTOR_BYTES) {
        vi mask = {0};
        if (job.mask)
            mask = *(const vi*)((const char*)job.mask + offset);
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
