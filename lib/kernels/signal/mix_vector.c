/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/signal/mix.h"
#include "kernels/simd/simd_complex.h"

enum { MAX_NT = 16 };

INLINE void mix(const mix_job* job, int nt, int nr, size_t first, size_t count)
{
    vc sent[MAX_NT];
    for (int t = 0; t < nt; t++)
        sent[t] = vc_load_strided(job->in[t] + job->offset + first, 1, count);
    for (int r = 0; r < nr; r++) {
        coopdsm_complex* out = job->out[r] + job->offset + first;
        vc sum = vc_load_strided(out, 1, count);
        for (int t = 0; t < nt; t++) {
            const size_t entry = (size_t)r * (size_t)nt + (size_t)t;
            const vc gain = job->pitch
                                ? vc_load_strided(job->gains + entry * job->pitch + first, 1, count)
                                : vc_all(job->gains[entry]);
            sum = vc_add_product(sum, gain, sent[t]);
        }
        vc_store_some(out, sum, count);
    }
}

static size_t add_unfaded(const coopdsm_complex* in, size_t count, coopdsm_complex* out)
{
    const size_t whole = count / LANES * LANES;
    for (size_t i = 0; i < 2 * whole; i += LANES)
        vf_store((float*)out + i, vf_load((float*)out + i) + vf_load((const float*)in + i));
    return whole;
}

void KERNEL_NAME(mix)(const mix_job* shared)
{
    const mix_job job = *shared;
    size_t first = 0;
    if (job.nt == 1 && job.nr == 1 && !job.pitch && job.gains[0] == 1)
        first = add_unfaded(job.in[0] + job.offset, job.count, job.out[0] + job.offset);
    else if (job.nt == 1 && job.nr == 1)
        for (; first + LANES <= job.count; first += LANES)
            mix(&job, 1, 1, first, LANES);
    else if (job.nt == 4)
        for (; first + LANES <= job.count; first += LANES)
            mix(&job, 4, job.nr, first, LANES);
    for (; first < job.count; first += LANES)
        mix(&job, job.nt, job.nr, first, job.count - first);
}
