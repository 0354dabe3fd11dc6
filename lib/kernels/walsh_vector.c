/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/simd.h"
#include "kernels/walsh.h"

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
    for (size_t i = 0; i < size; i += LANES)
        best = vf_max(best, vf_load(spectrum + i));
    spectrum_peak peak = {size, LOG_ZERO, 0};
    for (int lane = 0; lane < LANES; lane++)
        peak.value = best[lane] > peak.value ? best[lane] : peak.value;

    vf first = vf_all((float)size);
    vf ties = {0};
    vf rest = {0};
    for (size_t i = 0; i < size; i += LANES) {
        const vf below = vf_load(spectrum + i) - peak.value;
        const vi top = below >= 0;
        const vf indices = __builtin_convertvector(vi_lanes() + (int32_t)i, vf);
        first = vf_min(first, vf_select(top, indices, vf_all((float)size)));
        ties += vf_select(top, vf_all(1), vf_all(0));
        rest += vf_select(top, vf_all(0), vf_exp(below));
    }
    for (int lane = 0; lane < LANES; lane++)
        peak.index = (size_t)first[lane] < peak.index ? (size_t)first[lane] : peak.index;
    peak.rest = vf_sum(rest) + (vf_sum(ties) - 1);
    return peak;
}

void KERNEL_NAME(walsh_add_floored)(const float* spectrum, size_t size, float floor, float* total)
{
    for (size_t i = 0; i < size; i += LANES)
        vf_store(total + i, vf_load(total + i) + vf_log_add(vf_load(spectrum + i), vf_all(floor)));
}
