/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIMD_SIMD_PAIRS_H
#define COOPDSM_KERNELS_SIMD_SIMD_PAIRS_H

/*
 * Complex samples as they lie in memory, so that a vector holds pairs of real and imaginary parts.
 * One lane cannot, so a kernel that uses these needs a plain version of its own.
 */

#include "kernels/simd/simd.h"

enum { PAIRS = LANES / 2 };
#if LANES == 16
#define EACH_PAIR(a, b)                                                                            \
    a, b, 2 + (a), 2 + (b), 4 + (a), 4 + (b), 6 + (a), 6 + (b), 8 + (a), 8 + (b), 10 + (a),        \
        10 + (b), 12 + (a), 12 + (b), 14 + (a), 14 + (b)
#elif LANES == 8
#define EACH_PAIR(a, b) a, b, 2 + (a), 2 + (b), 4 + (a), 4 + (b), 6 + (a), 6 + (b)
#else
#define EACH_PAIR(a, b) a, b, 2 + (a), 2 + (b)
#endif

INLINE vf pairs_all(const coopdsm_complex* value)
{
    typedef uint64_t words __attribute__((vector_size(VECTOR_BYTES)));
    uint64_t word;
    memcpy(&word, value, sizeof word);
    return (vf)((words){0} + word);
}

INLINE vf pairs_real(vf pairs)
{
    return __builtin_shufflevector(pairs, pairs, EACH_PAIR(0, 0));
}

INLINE vf pairs_imaginary(vf pairs)
{
    return __builtin_shufflevector(pairs, pairs, EACH_PAIR(1, 1));
}

INLINE vf pairs_times_j(vf pairs)
{
    const vu signs = (vu)(~vi_lanes()) << 31;
    return (vf)((vu)__builtin_shufflevector(pairs, pairs, EACH_PAIR(1, 0)) ^ signs);
}

#endif
