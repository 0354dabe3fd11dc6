/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/detect/information.h"
#include "kernels/simd/simd.h"

typedef uint8_t lane_bytes __attribute__((vector_size(LANES)));

float KERNEL_NAME(llr_most_information)(const float* llrs, size_t count)
{
    vf sum = vf_all(0);
    for (size_t first = 0; first < count; first += LANES) {
        const vf llr = vf_load_strided(llrs + first, 1, count - first);
        const vf square = vf_min(llr * llr, vf_all(12));
        sum += square / (4.0f + square * (2.0f / 3));
    }
    return vf_sum(sum);
}

float KERNEL_NAME(llr_least_evidence)(const float* llrs, const uint8_t* bits, size_t count)
{
    vf sum = vf_all(0);
    for (size_t first = 0; first < count; first += LANES) {
        lane_bytes some = {0};
        if (count - first >= LANES)
            memcpy(&some, bits + first, LANES);
        else
            memcpy(&some, bits + first, count - first);
        const vf llr = vf_load_strided(llrs + first, 1, count - first);
        const vf x = vf_select(__builtin_convertvector(some, vi) != 0, llr, -llr);
        const vf middle = vf_min(vf_max(x, vf_all(-2)), vf_all(2));
        sum += middle * (0.5f - 0.125f * middle) + vf_min(x + 2.0f, vf_all(0));
    }
    return vf_sum(sum);
}
