/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The matched filter. Its taps are real and treat I and Q alike, so the samples stay interleaved.
 * Even and odd samples are kept apart, so that only the outputs that are wanted get computed.
 */
#include "kernels/signal/burst.h"
#include "kernels/signal/burst_sums.h"

typedef struct {
    _Alignas(ROW_BYTES) float parts[SAMPLES_A_SYMBOL][2 * (MATCH_SYMBOLS + ROW_FLOATS)];
} sample_phases;

#if LANES > 1
typedef double whole_samples __attribute__((vector_size(VECTOR_BYTES)));
#endif

/* The even and the odd ones of 2 LANES samples. */
INLINE void deal(const coopdsm_complex* in, interleaved dealt[SAMPLES_A_SYMBOL])
{
    const interleaved a = load(in);
    const interleaved b = load(in + LANES);
#if LANES == 1
    dealt[0] = a;
    dealt[1] = b;
#else
#if LANES == 16
#define EVEN_SAMPLES 0, 2, 4, 6, 8, 10, 12, 14
#define ODD_SAMPLES 1, 3, 5, 7, 9, 11, 13, 15
#elif LANES == 8
#define EVEN_SAMPLES 0, 2, 4, 6
#define ODD_SAMPLES 1, 3, 5, 7
#else
#define EVEN_SAMPLES 0, 2
#define ODD_SAMPLES 1, 3
#endif
#define TAKE(x, places)                                                                            \
    (vf) __builtin_shufflevector((whole_samples)(x).low, (whole_samples)(x).high, places)
    dealt[0] = (interleaved){TAKE(a, EVEN_SAMPLES), TAKE(b, EVEN_SAMPLES)};
    dealt[1] = (interleaved){TAKE(a, ODD_SAMPLES), TAKE(b, ODD_SAMPLES)};
#endif
}

/* a x + b y, part by part */
INLINE interleaved mixed(interleaved a, interleaved x, interleaved b, interleaved y)
{
    return (interleaved){a.low * x.low + b.low * y.low, a.high * x.high + b.high * y.high};
}

/* A carrier c + j s is held as (c, c) and (-s, s), which multiply a sample and its parts swapped.
 */
INLINE void rotate_into_phases(const coopdsm_complex* in, const carrier_rows* carrier, size_t count,
                               sample_phases* phases)
{
    const vc step = vc_all(carrier->step);
    const interleaved along = {step.re, step.re};
    const interleaved ahead = zipped(-step.im, step.im);
    const interleaved back = {-ahead.low, -ahead.high};
    FOR_EACH_SLICE (lane) {
        interleaved cosines[SAMPLES_A_SYMBOL], sines[SAMPLES_A_SYMBOL];
        UNROLLED_FOR (size_t half = 0; half < SAMPLES_A_SYMBOL; half++) {
            const complex_row* row = half ? &carrier->odd : &carrier->even;
            cosines[half] = zipped(vf_load(row->re + lane), vf_load(row->re + lane));
            sines[half] = zipped(-vf_load(row->im + lane), vf_load(row->im + lane));
        }
        for (size_t k = lane; k < count + ROW_FLOATS; k += ROW_FLOATS) {
            interleaved dealt[SAMPLES_A_SYMBOL];
            deal(in + 2 * k, dealt);
            UNROLLED_FOR (size_t half = 0; half < SAMPLES_A_SYMBOL; half++) {
                const interleaved c = cosines[half];
                const interleaved rotated =
                    mixed(dealt[half], c, swapped(dealt[half]), sines[half]);
                vf_store(phases->parts[half] + 2 * k, rotated.low);
                vf_store(phases->parts[half] + 2 * k + LANES, rotated.high);
                cosines[half] = mixed(c, along, sines[half], back);
                sines[half] = mixed(sines[half], along, c, ahead);
            }
        }
    }
}

/*
 * Makes `vectors` of output from float i on, with the taps from `first` to `end`. Loads would take
 * most of the time. But taps that lie a vector apart take the same floats for neighbouring outputs,
 * so they are taken together.
 */
INLINE void filter_vectors(const sample_phases* phases, const float* taps, size_t first, size_t end,
                           size_t i, size_t vectors, interleaved signs, float* out)
{
    enum { MOST_VECTORS = 8 };
    const size_t starts = end - first < LANES ? end - first : LANES;
    vf sums[MOST_VECTORS] = {0};
    for (size_t half = 0; half < SAMPLES_A_SYMBOL; half++)
        UNROLLED_FOR (size_t start = first; start < first + starts; start += 2)
            UNROLLED_FOR (size_t at = start; at < end + (vectors - 1) * LANES; at += LANES) {
                const vf parts = vf_load(phases->parts[half] + i + at);
                UNROLLED_FOR (size_t v = 0; v < vectors; v++)
                    if (at >= start + v * LANES && at < end + v * LANES &&
                        (at - v * LANES) % 2 == 0)
                        sums[v] += taps[at - v * LANES + half] * parts;
            }
    UNROLLED_FOR (size_t v = 0; v < vectors; v++)
        vf_store(out + i + v * LANES, sums[v] * (v % 2 ? signs.high : signs.low));
}

INLINE void filter(const sample_phases* phases, const float* taps, size_t first, size_t end,
                   size_t count, interleaved signs, coopdsm_complex* out)
{
    size_t i = 0;
    for (; i + 8 * LANES <= 2 * count; i += 8 * LANES)
        filter_vectors(phases, taps, first, end, i, 8, signs, (float*)out);
    for (; i < 2 * count; i += 2 * LANES)
        filter_vectors(phases, taps, first, end, i, 2, signs, (float*)out);
}

void KERNEL_NAME(match_symbols)(const coopdsm_complex* in, const carrier_rows* carrier,
                                const float taps[PULSE_TAPS], match_style style, size_t count,
                                coopdsm_complex* out)
{
    enum { FAINT_TAPS = 6 };
    sample_phases phases;
    rotate_into_phases(in, carrier, count, &phases);
    const interleaved signs = zipped(vf_all(1), vf_all(style.conjugate ? -1 : 1));
    if (style.rough)
        filter(&phases, taps, FAINT_TAPS, PULSE_TAPS - FAINT_TAPS, count, signs, out);
    else
        filter(&phases, taps, 0, PULSE_TAPS, count, signs, out);
}
