/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/signal/burst.h"
#include "kernels/signal/burst_sums.h"

INLINE vc planes_load(const float* re, const float* im, size_t at)
{
    return (vc){vf_load(re + at), vf_load(im + at)};
}

INLINE void planes_store(float* re, float* im, size_t at, vc value)
{
    vf_store(re + at, value.re);
    vf_store(im + at, value.im);
}

INLINE vc product(vc a, vc b)
{
    return (vc){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* The samples stay interleaved, since both parts are treated alike. */
float KERNEL_NAME(clean_samples)(coopdsm_complex* samples, size_t count, coopdsm_complex* mean)
{
    const float largest = 1e12f; /* sums of squares must stay finite */
    float* parts = (float*)samples;
    vf sums[2] = {0};
    for (size_t i = 0; i < 2 * count; i += 2 * LANES)
        UNROLLED_FOR (size_t half = 0; half < 2; half++) {
            const vf value = vf_load(parts + i + half * LANES);
            const vf sane = (vf)((vi)value & (vf_abs(value) < largest));
            vf_store(parts + i + half * LANES, sane);
            sums[half] += sane;
        }
    *mean = __builtin_complex(
        sum_of_lanes(__builtin_shufflevector(sums[0], sums[1], EVEN_LANES)) / (float)count,
        sum_of_lanes(__builtin_shufflevector(sums[0], sums[1], ODD_LANES)) / (float)count);
    const vc centre = vc_all(*mean);
    const vf centres[2] = {__builtin_shufflevector(centre.re, centre.im, ZIP_LOW),
                           __builtin_shufflevector(centre.re, centre.im, ZIP_HIGH)};
    vf spreads[2] = {0};
    for (size_t i = 0; i < 2 * count; i += 2 * LANES)
        UNROLLED_FOR (size_t half = 0; half < 2; half++) {
            const vf distance = vf_load(parts + i + half * LANES) - centres[half];
            spreads[half] += distance * distance;
        }
    return sum_of_lanes(spreads[0] + spreads[1]) / (float)count;
}

void KERNEL_NAME(offset_samples)(coopdsm_complex* samples, size_t count, coopdsm_complex offset)
{
    const vc parts = vc_all(offset);
    const vf offsets[2] = {__builtin_shufflevector(parts.re, parts.im, ZIP_LOW),
                           __builtin_shufflevector(parts.re, parts.im, ZIP_HIGH)};
    for (size_t i = count - count % LANES; i < count; i++)
        samples[i] += offset;
    for (size_t i = 0; i + LANES <= count; i += LANES)
        UNROLLED_FOR (size_t half = 0; half < 2; half++) {
            float* at = (float*)(samples + i) + half * LANES;
            vf_store(at, vf_load(at) + offsets[half]);
        }
}

/* Real taps treat both parts alike, so the samples stay interleaved. Two sums hide the latency. */
INLINE void filter_vectors(const coopdsm_complex* in, const float* taps, vf* low, vf* high)
{
    vf sums[2][2] = {0};
    UNROLLED_FOR (size_t t = 0; t < PULSE_TAPS; t += 2)
        UNROLLED_FOR (size_t half = 0; half < 2; half++) {
            const float* from = (const float*)(in + t + half);
            sums[half][0] += taps[t + half] * vf_load(from);
            sums[half][1] += taps[t + half] * vf_load(from + LANES);
        }
    *low = sums[0][0] + sums[1][0];
    *high = sums[0][1] + sums[1][1];
}

void KERNEL_NAME(filter_samples)(const coopdsm_complex* in, const float taps[PULSE_TAPS],
                                 size_t count, coopdsm_complex* out)
{
    for (size_t i = 0; i < count; i += LANES) {
        vf low, high;
        filter_vectors(in + i, taps, &low, &high);
        vf_store((float*)(out + i), low);
        vf_store((float*)(out + i) + LANES, high);
    }
}

void KERNEL_NAME(filter_roughly)(const coopdsm_complex* in, const float taps[PULSE_TAPS],
                                 size_t count, coopdsm_complex* out)
{
    enum { REACH = 6 }; /* beyond which a root raised cosine has 0.03 % of its energy */
    vf near[REACH + 1];
    UNROLLED_FOR (size_t t = 0; t <= REACH; t++)
        near[t] = vf_all(taps[PULSE_CENTRE + t]);
    for (size_t i = 0; i < 2 * count; i += LANES) {
        const float* centre = (const float*)(in + PULSE_CENTRE) + i;
        vf sum = near[0] * vf_load(centre);
        UNROLLED_FOR (size_t t = 1; t <= REACH; t++)
            sum += near[t] * (vf_load(centre - 2 * t) + vf_load(centre + 2 * t));
        vf_store((float*)out + i, sum);
    }
}

void KERNEL_NAME(add_rotated)(const coopdsm_complex* in, const complex_row* phasors,
                              coopdsm_complex step, size_t count, coopdsm_complex* out)
{
    FOR_EACH_SLICE (lane) {
        vc phasor = planes_load(phasors->re, phasors->im, lane);
        for (size_t i = lane; i < count; i += ROW_FLOATS) {
            vc_store(out + i, vc_add_product(vc_load(out + i), vc_load(in + i), phasor));
            phasor = product(phasor, vc_all(step));
        }
    }
}

void KERNEL_NAME(score_chirp)(const float* re, const float* im, const coopdsm_complex* chirp,
                              const float* weights, size_t count, float* up, float* down)
{
    for (size_t i = 0; i < count; i += LANES) {
        vc real = {0}, imaginary = {0};
        UNROLLED_FOR (size_t pair = 0; pair < CHIRP_SYMBOLS / 2; pair += 2)
            UNROLLED_FOR (size_t half = 0; half < 2; half++) {
                const size_t k = pair + half;
                const vc early = planes_load(re, im, i + 2 * k);
                const vc late = planes_load(re, im, i + 2 * (CHIRP_SYMBOLS - 1 - k));
                const vc both = {early.re + late.re, early.im + late.im};
                real.re += __real__ chirp[k] * both.re;
                real.im += __real__ chirp[k] * both.im;
                imaginary.re += __imag__ chirp[k] * both.re;
                imaginary.im += __imag__ chirp[k] * both.im;
            }
        const float weight = weights[i / ROW_FLOATS];
        const vf rising = vc_power((vc){real.re + imaginary.im, real.im - imaginary.re});
        const vf falling = vc_power((vc){real.re - imaginary.im, real.im + imaginary.re});
        vf_store(up + i, vf_load(up + i) + rising * weight);
        vf_store(down + i, vf_load(down + i) + falling * weight);
    }
}

void KERNEL_NAME(correlate_lags)(const float* re, const float* im, const complex_row* known,
                                 size_t count, complex_row* sum)
{
    FOR_EACH_SLICE (lane) {
        vc total = {0};
        for (size_t k = 0; k < count; k++)
            total = vc_add_product(total, planes_load(known[k].re, known[k].im, lane),
                                   planes_load(re, im, lane + 2 * k));
        planes_store(sum->re, sum->im, lane, total);
    }
}

void KERNEL_NAME(score_bins)(const complex_row* rows, const complex_row* phasors, size_t count,
                             float weight, float power[ROW_FLOATS][ROW_FLOATS])
{
    enum { TOGETHER = 4 };
    FOR_EACH_SLICE (lane)
        for (size_t bin = 0; bin < ROW_FLOATS; bin += TOGETHER) {
            vc sums[TOGETHER] = {0};
            for (size_t k = 0; k < count; k++) {
                const vc row = planes_load(rows[k].re, rows[k].im, lane);
                UNROLLED_FOR (size_t b = 0; b < TOGETHER; b++)
                    sums[b] = vc_add_product(
                        sums[b], row,
                        (vc){vf_all(phasors[k].re[bin + b]), vf_all(phasors[k].im[bin + b])});
            }
            UNROLLED_FOR (size_t b = 0; b < TOGETHER; b++) {
                float* total = power[bin + b] + lane;
                vf_store(total, vf_load(total) + vc_power(sums[b]) * weight);
            }
        }
}

void KERNEL_NAME(correlate_rows)(const coopdsm_complex* symbols, const coopdsm_complex* known,
                                 const int* starts, size_t rows, coopdsm_complex* sums)
{
    for (size_t row = 0; row < rows; row++)
        sums[row] = conjugate_sum(known + starts[row], symbols + starts[row], ROW_FLOATS);
}

void KERNEL_NAME(remove_rows)(coopdsm_complex* symbols, const coopdsm_complex* known,
                              const int* starts, size_t rows, coopdsm_complex* gains)
{
    KERNEL_NAME(correlate_rows)(symbols, known, starts, rows, gains);
    for (size_t row = 0; row < rows; row++) {
        gains[row] *= 1.0f / ROW_FLOATS;
        FOR_EACH_SLICE (lane) {
            const size_t at = (size_t)starts[row] + lane;
            vc_store(symbols + at, vc_add_product(vc_load(symbols + at), vc_all(-gains[row]),
                                                  vc_load(known + at)));
        }
    }
}

float KERNEL_NAME(viterbi_forward)(const float* llrs, const float signs[WORD_RATE][WORD_STATES / 2],
                                   float margins[WORD_STEPS][WORD_STATES])
{
    _Alignas(ROW_BYTES) float metrics[2][WORD_STATES];
    for (size_t state = 0; state < WORD_STATES; state++)
        metrics[0][state] = state ? LOG_ZERO : 0;
    for (size_t step = 0; step < WORD_STEPS; step++) {
        const float* before = metrics[step % 2];
        float* after = metrics[1 - step % 2];
        for (size_t j = 0; j < WORD_STATES / 2; j += LANES) {
            vf branch = {0};
            UNROLLED_FOR (size_t g = 0; g < WORD_RATE; g++)
                branch += vf_load(signs[g] + j) * llrs[step * WORD_RATE + g];
            const vf low = vf_load(before + 2 * j);
            const vf high = vf_load(before + 2 * j + LANES);
            const vf even = __builtin_shufflevector(low, high, EVEN_LANES);
            const vf odd = __builtin_shufflevector(low, high, ODD_LANES);
            UNROLLED_FOR (size_t u = 0; u < 2; u++) {
                const vf from_even = u ? even - branch : even + branch;
                const vf from_odd = u ? odd + branch : odd - branch;
                vf_store(after + u * WORD_STATES / 2 + j, vf_max(from_even, from_odd));
                vf_store(margins[step] + u * WORD_STATES / 2 + j, from_odd - from_even);
            }
        }
    }
    return metrics[WORD_STEPS % 2][0];
}
