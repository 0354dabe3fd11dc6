/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/signal/interpolate.h"
#include "kernels/simd/simd_pairs.h"

INLINE void interpolate(interpolation_job job, size_t advance)
{
    const size_t taps = INTERPOLATION_TAPS + advance - 1;
    const coopdsm_complex* first = job.knots;
    for (size_t start = 0; start < job.count; start += job.period, first += advance) {
        vf knots[INTERPOLATION_TAPS + 1];
        UNROLLED_FOR (size_t tap = 0; tap < taps; tap++)
            knots[tap] = pairs_all(first + tap);
        for (size_t phase = 0; phase < job.period; phase += PAIRS) {
            vf sums[2] = {{0}};
            UNROLLED_FOR (size_t tap = 0; tap < taps; tap++)
                sums[tap % 2] += knots[tap] * vf_load(job.weights + 2 * (tap * job.period + phase));
            vf_store((float*)(job.out + start + phase), sums[0] + sums[1]);
        }
    }
}

void KERNEL_NAME(interpolate)(const interpolation_job* job)
{
    if (job->advance == 1)
        interpolate(*job, 1);
    else
        interpolate(*job, 2);
}
