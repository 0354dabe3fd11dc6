/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/signal/interpolate.h"
#include "kernels/simd/simd_pairs.h"

void KERNEL_NAME(interpolate)(const interpolation_job* shared)
{
    const interpolation_job job = *shared;
    const coopdsm_complex* first = job.knots;
    for (size_t start = 0; start < job.count; start += job.spacing, first++) {
        vf knots[INTERPOLATION_TAPS];
        UNROLLED_FOR (size_t tap = 0; tap < INTERPOLATION_TAPS; tap++)
            knots[tap] = pairs_all(first + tap);
        for (size_t phase = 0; phase < job.spacing; phase += PAIRS) {
            vf sums[2] = {{0}};
            UNROLLED_FOR (size_t tap = 0; tap < INTERPOLATION_TAPS; tap++)
                sums[tap % 2] +=
                    knots[tap] * vf_load(job.weights + 2 * (tap * job.spacing + phase));
            vf_store((float*)(job.out + start + phase), sums[0] + sums[1]);
        }
    }
}
