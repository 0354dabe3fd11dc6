/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/signal/interpolate.h"

void interpolate_plain(const interpolation_job* job)
{
    for (size_t i = 0; i < job->count; i++) {
        job->out[i] = 0;
        for (size_t tap = 0; tap < INTERPOLATION_TAPS + job->advance - 1; tap++)
            job->out[i] += job->knots[i / job->period * job->advance + tap] *
                           job->weights[2 * (tap * job->period + i % job->period)];
    }
}
