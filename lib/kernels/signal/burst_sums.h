/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIGNAL_BURST_SUMS_H
#define COOPDSM_KERNELS_SIGNAL_BURST_SUMS_H

#include "kernels/simd/simd_complex.h"

/* The sum of a vector's lanes, by halves. The burst kernels take one every few vectors. */
INLINE float sum_of_lanes(vf value)
{
#if LANES == 8
    typedef float half __attribute__((vector_size(16)));
    const half four = __builtin_shufflevector(value, value, 0, 1, 2, 3) +
                      __builtin_shufflevector(value, value, 4, 5, 6, 7);
    const half two = four + __builtin_shufflevector(four, four, 2, 3, 2, 3);
    return two[0] + two[1];
#else
    return vf_sum(value);
#endif
}

/* LANES samples as they lie in memory. Real factors treat both parts alike, and need no shuffle. */
typedef struct {
    vf low;
    vf high;
} interleaved;

INLINE interleaved load(const coopdsm_complex* from)
{
    return (interleaved){vf_load((const float*)from), vf_load((const float*)from + LANES)};
}

INLINE interleaved zipped(vf real, vf imaginary)
{
    return (interleaved){__builtin_shufflevector(real, imaginary, ZIP_LOW),
                         __builtin_shufflevector(real, imaginary, ZIP_HIGH)};
}

INLINE vc split(interleaved value)
{
    return (vc){__builtin_shufflevector(value.low, value.high, EVEN_LANES),
                __builtin_shufflevector(value.low, value.high, ODD_LANES)};
}

#if LANES == 16
#define SWAPPED_PAIRS 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14
#elif LANES == 8
#define SWAPPED_PAIRS 1, 0, 3, 2, 5, 4, 7, 6
#elif LANES == 4
#define SWAPPED_PAIRS 1, 0, 3, 2
#endif

/* Each sample's parts in the other order. */
INLINE interleaved swapped(interleaved value)
{
#ifdef SWAPPED_PAIRS
    return (interleaved){__builtin_shufflevector(value.low, value.low, SWAPPED_PAIRS),
                         __builtin_shufflevector(value.high, value.high, SWAPPED_PAIRS)};
#else
    return (interleaved){value.high, value.low};
#endif
}

/* The sum of conj(a[i]) b[i] over whole rows. Two sets of sums hide the latency. */
INLINE coopdsm_complex conjugate_sum(const coopdsm_complex* a, const coopdsm_complex* b,
                                     size_t count)
{
    enum { SETS = LANES < ROW_FLOATS ? 2 : 1 };
    interleaved alike[2] = {0}, crossed[2] = {0};
    for (size_t i = 0; i < count; i += SETS * LANES)
        UNROLLED_FOR (size_t set = 0; set < SETS; set++) {
            const interleaved x = load(a + i + set * LANES);
            const interleaved y = load(b + i + set * LANES);
            const interleaved other = swapped(y);
            alike[set].low += x.low * y.low;
            alike[set].high += x.high * y.high;
            crossed[set].low += x.low * other.low;
            crossed[set].high += x.high * other.high;
        }
    const vf real = (alike[0].low + alike[1].low) + (alike[0].high + alike[1].high);
#ifdef SWAPPED_PAIRS
    const vf both = (crossed[0].low + crossed[1].low) + (crossed[0].high + crossed[1].high);
    const vf signs = __builtin_shufflevector(vf_all(1), vf_all(-1), ZIP_LOW);
    const vf imaginary = both * signs;
#else
    const vf imaginary = (crossed[0].low + crossed[1].low) - (crossed[0].high + crossed[1].high);
#endif
    return __builtin_complex(sum_of_lanes(real), sum_of_lanes(imaginary));
}

#endif
