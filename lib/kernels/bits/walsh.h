/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_BITS_WALSH_H
#define COOPDSM_KERNELS_BITS_WALSH_H

/* The metrics of all words of a linear code at once, as one Walsh-Hadamard transform. */

#include "kernels/simd/dispatch.h"

/*
 * spectrum[m] = sum of values[i] * (-1)^(m . masks[i]) for all m below `size`, a power of two. It
 * writes at least one whole row, and entries from `size` on are LOG_ZERO.
 */
typedef void walsh_spectrum_kernel(const uint32_t* masks, const float* values, size_t count,
                                   size_t size, float* spectrum);
KERNEL_DECLARE(walsh_spectrum)

typedef struct {
    size_t index; /* of the first of the largest values */
    float value;
    float rest; /* the sum of e^(x - value) over all others */
} spectrum_peak;

typedef spectrum_peak walsh_peak_kernel(const float* spectrum, size_t size);
KERNEL_DECLARE(walsh_peak)

/* total += ln(e^spectrum + e^floor) */
typedef void walsh_add_floored_kernel(const float* spectrum, size_t size, float floor,
                                      float* total);
KERNEL_DECLARE(walsh_add_floored)

#endif
