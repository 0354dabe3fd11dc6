/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/signal/mix.h"

void mix_plain(const mix_job* job)
{
    for (size_t i = 0; i < job->count; i++)
        for (int r = 0; r < job->nr; r++)
            for (int t = 0; t < job->nt; t++) {
                const size_t entry = (size_t)r * (size_t)job->nt + (size_t)t;
                job->out[r][job->offset + i] +=
                    job->gains[job->pitch ? entry * job->pitch + i : entry] *
                    job->in[t][job->offset + i];
            }
}
