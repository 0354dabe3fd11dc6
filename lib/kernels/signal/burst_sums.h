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

#endif
