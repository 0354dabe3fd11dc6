/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/bits/walsh.h"
#include "kernels/simd/simd.h"

/* Several stages a pass, so that each vector is loaded and stored less often. */
INLINE void butterflies(vf* vectors, size_t count, size_t step, size_t radix)
{
    for (size_t start = 0; start < count; start += radix * step)
        for (vf* at = vectors + start; at < vectors + start + step; at++) {
            vf x[8];
            UNROLLED_FOR (size_t i = 0; i < radix; i++)
                x[i] = at[i * step];
            UNROLLED_FOR (size_t stage = 0; stage < 3; stage++)
                UNROLLED_FOR (size_t i = 0; i < radix; i++)
                    if (i >> stage & 1) {
                        const size_t partner = i - ((size_t)1 << stage);
                        const vf difference = x[partner] - x[i];
                        x[partner] += x[i];
                        x[i] = difference;
                    }
            UNROLLED_FOR (size_t i = 0; i < radix; i++)
                at[i * step] = x[i];
        }
}

void KERNEL_NAME(walsh_spectrum)(const uint32_t* masks, const float* values, size_t count,
                                 size_t size, float* spectrum)
{
    const size_t padded = size > ROW_FLOATS ? size : ROW_FLOATS;
    const size_t vectors = padded / LANES;
    memset(spectrum, 0, padded * sizeof *spectrum);
    /* The input is sparse, so the stages within a vector are done as each term goes in. */
    for (size_t i = 0; i < count; i++) {
        vu parity = (vu)vi_lanes() & masks[i];
        parity ^= parity >> 2;
        parity ^= parity >> 1;
        ((vf*)spectrum)[masks[i] / LANES] += (vf)((vu)vf_all(values[i]) ^ parity << 31);
    }
    size_t step = 1;
    for (; 8 * step <= vectors; step *= 8)
        butterflies((vf*)spectrum, vectors, step, 8);
    for (; step < vectors; step *= 2)
        butterflies((vf*)spectrum, vectors, step, 2);
    for (size_t i = size; i < padded; i++)
        spectrum[i] = LOG_ZERO;
}

spectrum_peak KERNEL_NAME(walsh_peak)(const float* spectrum, size_t size)
{
    vf best = vf_all(LOG_ZERO);
    vi starts = {0}; /* of the vector in which each lane first had its best */
    for (size_t i = 0; i < size; i += LANES) {
        const vf values = vf_load(spectrum + i);
        starts = (vi)vf_select(values > best, (vf)((vi){0} + (int32_t)i), (vf)starts);
        best = vf_max(best, values);
    }
    spectrum_peak peak = {0, LOG_ZERO, 0};
    for (int lane = 0; lane < LANES; lane++)
        peak.value = best[lane] > peak.value ? best[lane] : peak.value;
    int32_t index = (int32_t)size - 1;
    for (int lane = 0; lane < LANES; lane++) {
        const int32_t place = best[lane] == peak.value ? starts[lane] + lane : index;
        index = place < index ? place : index;
    }
    peak.index = (size_t)index;

    /* The floor keeps the sum clear of subnormal numbers. */
    vf rest = {0};
    vi places = vi_lanes() - index;
    for (size_t i = 0; i < size; i += LANES, places += LANES) {
        const vf odds = vf_exp_quick(vf_max(vf_load(spectrum + i) - peak.value, vf_all(-80.0f)));
        rest += vf_select(places == 0, vf_all(0), odds);
    }
    peak.rest = vf_sum(rest);
    return peak;
}

void KERNEL_NAME(walsh_add_floored)(const float* spectrum, size_t size, float floor, float* total)
{
    for (size_t i = 0; i < size; i += LANES)
        vf_store(total + i, vf_load(total + i) + vf_log_add(vf_load(spectrum + i), vf_all(floor)));
}
