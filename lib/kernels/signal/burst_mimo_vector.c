/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/signal/burst_mimo.h"
#include "kernels/signal/burst_sums.h"

INLINE void accumulate(interleaved* sum, float factor, const coopdsm_complex* from)
{
    sum->low += factor * vf_load((const float*)from);
    sum->high += factor * vf_load((const float*)from + LANES);
}

/* a + j b */
INLINE vc join(interleaved a, interleaved b)
{
    const vc first = split(a);
    const vc second = split(b);
    return (vc){first.re - second.im, first.im + second.re};
}

INLINE vc scaled(vc value, vf factor)
{
    return (vc){value.re * factor, value.im * factor};
}

coopdsm_complex KERNEL_NAME(dot_conjugate)(const coopdsm_complex* a, const coopdsm_complex* b,
                                           size_t count)
{
    return conjugate_sum(a, b, count);
}

void KERNEL_NAME(combine_samples)(const coopdsm_complex* const* in, const coopdsm_complex* factors,
                                  size_t terms, size_t count, coopdsm_complex* out)
{
    for (size_t i = 0; i < count; i += LANES) {
        interleaved real = {0}, imaginary = {0};
        for (size_t n = 0; n < terms; n++) {
            accumulate(&real, __real__ factors[n], in[n] + i);
            accumulate(&imaginary, __imag__ factors[n], in[n] + i);
        }
        vc_store(out + i, join(real, imaginary));
    }
}

/* VOLK's version for unaligned arrays leaves its caller flushing subnormal numbers to zero. */
void KERNEL_NAME(weigh_samples)(const coopdsm_complex* in, const float* weights, size_t count,
                                coopdsm_complex* out)
{
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        const vf weight = vf_load(weights + i);
        const interleaved value = load(in + i);
        vf_store((float*)(out + i), value.low * __builtin_shufflevector(weight, weight, ZIP_LOW));
        vf_store((float*)(out + i) + LANES,
                 value.high * __builtin_shufflevector(weight, weight, ZIP_HIGH));
    }
    for (; i < count; i++)
        out[i] = in[i] * weights[i];
}

void KERNEL_NAME(add_weighted)(const coopdsm_complex* in, const float* weights,
                               coopdsm_complex factor, size_t count, coopdsm_complex* out)
{
    for (size_t i = 0; i < count; i += LANES)
        vc_store(out + i, vc_add_product(vc_load(out + i), vc_all(factor),
                                         scaled(vc_load(in + i), vf_load(weights + i))));
}

float KERNEL_NAME(sample_powers)(const coopdsm_complex* const* in, int antennas, size_t count,
                                 float* powers)
{
    vf largest = {0};
    for (size_t i = 0; i < count; i += LANES) {
        interleaved squares = {0};
        for (int antenna = 0; antenna < antennas; antenna++) {
            const vf low = vf_load((const float*)(in[antenna] + i));
            const vf high = vf_load((const float*)(in[antenna] + i) + LANES);
            squares.low += low * low;
            squares.high += high * high;
        }
        const vc parts = split(squares);
        vf_store(powers + i, parts.re + parts.im);
        largest = vf_max(largest, parts.re + parts.im);
    }
    float result = 0;
    for (int lane = 0; lane < LANES; lane++)
        result = largest[lane] > result ? largest[lane] : result;
    return result;
}

void KERNEL_NAME(row_powers)(const coopdsm_complex* in, size_t count, float* powers)
{
    for (size_t row = 0; row < count; row += ROW_FLOATS) {
        vf sum = {0};
        UNROLLED_FOR (size_t i = 0; i < 2 * ROW_FLOATS; i += LANES) {
            const vf parts = vf_load((const float*)(in + row) + i);
            sum += parts * parts;
        }
        powers[row / ROW_FLOATS] = sum_of_lanes(sum);
    }
}

enum { SHIFT_VECTORS = 2 * ECHO_SHIFTS / LANES < 8 ? 2 * ECHO_SHIFTS / LANES : 8 };

/* Symbols that lie a vector apart follow each other, so that they share their loads. */
INLINE void add_shifted(const float* factors, const float* in, size_t count, vf* sums)
{
    enum { STEP = LANES > 1 ? LANES / 2 : 1 };
    UNROLLED_FOR (size_t start = 0; start < STEP; start++)
        UNROLLED_FOR (size_t k = start; k < count; k += STEP)
            UNROLLED_FOR (size_t v = 0; v < SHIFT_VECTORS; v++)
                sums[v] += factors[2 * k] * vf_load(in + 2 * k + v * LANES);
}

void KERNEL_NAME(correlate_shifts)(const coopdsm_complex* known, const coopdsm_complex* in,
                                   coopdsm_complex sums[ECHO_SHIFTS])
{
    for (size_t shift = 0; shift < ECHO_SHIFTS; shift += SHIFT_VECTORS * LANES / 2) {
        const float* parts = (const float*)(in + shift);
        vf total[SHIFT_VECTORS] = {0};
        add_shifted((const float*)known + 1, parts, COMPLEX_IN_A_ROW, total);
        UNROLLED_FOR (size_t v = 0; v < SHIFT_VECTORS; v += 2) {
            const interleaved turned = swapped((interleaved){total[v], total[v + 1]});
            const interleaved signs = zipped(vf_all(1), vf_all(-1));
            const interleaved before = load(sums + shift + v * LANES / 2);
            total[v] = before.low + turned.low * signs.low;
            total[v + 1] = before.high + turned.high * signs.high;
        }
        add_shifted((const float*)known, parts, ROW_FLOATS, total);
        UNROLLED_FOR (size_t v = 0; v < SHIFT_VECTORS; v++)
            vf_store((float*)(sums + shift) + v * LANES, total[v]);
    }
}

/* rows = [H, in]. They become L^-1 [H, in], where L L^H = noise I + H V H^H. */
static void whiten_rows(const mmse_job* job, vc rows[][COOPDSM_MAX_NT + 1])
{
    vc lower[2 * COOPDSM_MAX_NR][2 * COOPDSM_MAX_NR];
    vf inverses[2 * COOPDSM_MAX_NR];
    for (int i = 0; i < job->antennas; i++) {
        vc spread[COOPDSM_MAX_NT]; /* row i of H V */
        for (int t = 0; t < job->columns; t++) {
            spread[t] = (vc){0};
            for (int u = 0; u < job->columns; u++)
                spread[t] = vc_add_product(spread[t], rows[i][u], vc_all(job->covariance[u][t]));
        }
        for (int j = 0; j <= i; j++) {
            vc sum = {0}, taken = {0};
            for (int t = 0; t < job->columns; t++)
                sum = vc_add_conjugate_product(sum, rows[j][t], spread[t]);
            for (int k = 0; k < j; k++)
                taken = vc_add_conjugate_product(taken, lower[j][k], lower[i][k]);
            sum = (vc){sum.re - taken.re, sum.im - taken.im};
            if (j < i)
                lower[i][j] = scaled(sum, inverses[j]);
            else
                inverses[i] = 1.0f / vf_sqrt(vf_max(sum.re, vf_all(0)) + job->noise);
        }
    }
    for (int i = 0; i < job->antennas; i++)
        for (int t = 0; t <= job->columns; t++) {
            vc taken = {0};
            for (int k = 0; k < i; k++)
                taken = vc_add_product(taken, lower[i][k], rows[k][t]);
            rows[i][t] =
                scaled((vc){rows[i][t].re - taken.re, rows[i][t].im - taken.im}, inverses[i]);
        }
}

void KERNEL_NAME(mmse_filter)(const mmse_job* job, coopdsm_complex gram[][COOPDSM_MAX_NT])
{
    const int columns = job->columns;
    vc totals[COOPDSM_MAX_NT][COOPDSM_MAX_NT];
    memset(totals, 0, (size_t)columns * sizeof totals[0]);
    for (size_t f = 0; f < job->count; f += LANES) {
        vc rows[2 * COOPDSM_MAX_NR][COOPDSM_MAX_NT + 1];
        for (int a = 0; a < job->antennas; a++) {
            for (int t = 0; t < columns; t++)
                rows[a][t] = vc_load(job->channel + (size_t)(a * columns + t) * job->stride + f);
            rows[a][columns] = vc_load(job->in[a] + f);
        }
        whiten_rows(job, rows);
        for (int t = 0; t < columns; t++)
            for (int u = t; u <= columns; u++) {
                vc sum = u < columns ? totals[t][u] : (vc){0};
                for (int a = 0; a < job->antennas; a++)
                    sum = vc_add_conjugate_product(sum, rows[a][t], rows[a][u]);
                if (u < columns)
                    totals[t][u] = sum;
                else
                    vc_store(job->out[t] + f, sum);
            }
    }
    for (int t = 0; t < columns; t++)
        for (int u = t; u < columns; u++) {
            const float re = sum_of_lanes(totals[t][u].re);
            const float im = u == t ? 0 : sum_of_lanes(totals[t][u].im);
            gram[t][u] = __builtin_complex(re, im);
            gram[u][t] = __builtin_complex(re, -im);
        }
}

INLINE vf candidate_metric(const symbol_candidate* x, const vc* evidence, vf reliability)
{
    vf sum = {0};
    UNROLLED_FOR (int i = 0; i < 2; i++)
        sum += __real__ x->values[i] * evidence[x->columns[i]].re +
               __imag__ x->values[i] * evidence[x->columns[i]].im;
    return 2 * sum - reliability * x->energy + x->log_prior;
}

void KERNEL_NAME(symbol_posterior)(const posterior_job* job)
{
    const symbol_candidate* end = job->candidates + job->count;
    FOR_EACH_SLICE (lane) {
        vc evidence[COOPDSM_MAX_NT], means[COOPDSM_MAX_NT];
        vf powers[COOPDSM_MAX_NT], chances[COOPDSM_MAX_NT];
        for (int t = 0; t < job->columns; t++) {
            evidence[t] = vc_load(job->evidence[t] + lane);
            means[t] = (vc){0};
            powers[t] = chances[t] = (vf){0};
        }
        const vf reliability = vf_load(job->reliabilities + lane);
        vf best = vf_all(LOG_ZERO);
        for (const symbol_candidate* x = job->candidates; x < end; x++)
            best = vf_max(best, candidate_metric(x, evidence, reliability));
        vf total = vf_all(TINY);
        vc cross = {0};
        for (const symbol_candidate* x = job->candidates; x < end; x++) {
            /* The limit keeps products of these probabilities from being subnormal. */
            const vf below = vf_clip(candidate_metric(x, evidence, reliability) - best, 25);
            const vf chance = vf_exp_quick(vf_min(below, vf_all(0)));
            total += chance;
            chances[x->columns[0]] += chance;
            for (int i = 0; i < job->entries; i++) {
                const vc value = vc_all(x->values[i]);
                means[x->columns[i]].re += chance * value.re;
                means[x->columns[i]].im += chance * value.im;
                powers[x->columns[i]] += chance * vc_power(value);
            }
            if (job->entries == 2)
                cross = vc_add_conjugate_product(cross, vc_all(x->values[1]),
                                                 scaled(vc_all(x->values[0]), chance));
        }
        const vf scale = 1.0f / total;
        for (int t = 0; t < job->columns; t++) {
            vc_store(job->means[t] + lane, scaled(means[t], scale));
            vf_store(job->powers + (size_t)t * job->stride + lane, powers[t] * scale);
            vf_store(job->chances + (size_t)t * job->stride + lane, chances[t] * scale);
        }
        vc_store(job->crosses + lane, scaled(cross, scale));
    }
}
