/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/bits/walsh.h"
#include "kernels/simd/simd_bytes.h"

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

static float largest(const float* spectrum, size_t size)
{
    vf best[ROW_FLOATS / LANES];
    memcpy(best, spectrum, sizeof best);
    for (size_t row = ROW_FLOATS; row < size; row += ROW_FLOATS)
        UNROLLED_FOR (size_t slice = 0; slice < ROW_FLOATS / LANES; slice++)
            best[slice] = vf_max(best[slice], vf_load(spectrum + row + slice * LANES));
    UNROLLED_FOR (size_t slice = 1; slice < ROW_FLOATS / LANES; slice++)
        best[0] = vf_max(best[0], best[slice]);
    float value = LOG_ZERO;
    for (int lane = 0; lane < LANES; lane++)
        value = best[0][lane] > value ? best[0][lane] : value;
    return value;
}

spectrum_peak KERNEL_NAME(walsh_peak)(const float* spectrum, size_t size)
{
    spectrum_peak peak = {size - 1, largest(spectrum, size), 0};
    vf rest = {0};
    bool found = false;
    for (size_t i = 0; i < size; i += LANES) {
        const vf below = vf_load(spectrum + i) - peak.value;
        /* The floor keeps the sum clear of subnormal numbers. */
        vf odds = vf_exp_quick(vf_max(below, vf_all(-80.0f)));
        if (__builtin_expect(vb_any((vb)(below == 0)), 0) && !found) {
            int lane = 0;
            while (spectrum[i + (size_t)lane] != peak.value && lane + 1 < LANES)
                lane++;
            odds = vf_select(vi_lanes() == lane, vf_all(0), odds);
            peak.index = i + (size_t)lane < size ? i + (size_t)lane : size - 1;
            found = true;
        }
        rest += odds;
    }
    peak.rest = vf_sum(rest);
    return peak;
}

void KERNEL_NAME(walsh_add_floored)(const float* spectrum, size_t size, float floor, float* total)
{
    for (size_t i = 0; i < size; i += LANES)
        vf_store(total + i, vf_load(total + i) + vf_log_add(vf_load(spectrum + i), vf_all(floor)));
}
