/* SPDX-License-Identifier: GPL-3.0-or-later */
/* h x is Re(h) x + Im(h) jx, so real and imaginary parts need not be taken apart. */
#include "kernels/signal/mix.h"
#include "kernels/simd/simd_pairs.h"

/* Several vectors at a time, which share the gains and do not wait on each other. */
enum { MAX_NT = 16, STRANDS = 2, STRIDE = STRANDS * PAIRS };

INLINE vf load(const coopdsm_complex* from, size_t strand, size_t count)
{
    const size_t first = strand * PAIRS;
    return first < count ? vf_load_strided((const float*)(from + first), 1, 2 * (count - first))
                         : vf_all(0);
}

INLINE void mix(const mix_job* job, int nt, bool varies, size_t first, size_t count)
{
    vf sent[MAX_NT][STRANDS];
    vf turned[MAX_NT][STRANDS];
    for (int t = 0; t < nt; t++)
        UNROLLED_FOR (size_t s = 0; s < STRANDS; s++) {
            sent[t][s] = load(job->in[t] + job->offset + first, s, count);
            turned[t][s] = pairs_times_j(sent[t][s]);
        }
    const coopdsm_complex* gain = job->gains + (varies ? first : 0);
    for (int r = 0; r < job->nr; r++) {
        coopdsm_complex* out = job->out[r] + job->offset + first;
        vf sums[STRANDS];
        UNROLLED_FOR (size_t s = 0; s < STRANDS; s++)
            sums[s] = load(out, s, count);
        for (int t = 0; t < nt; t++, gain += varies ? job->pitch : 1)
            UNROLLED_FOR (size_t s = 0; s < STRANDS; s++) {
                const vf pairs = varies ? load(gain, s, count) : vf_all(0);
                sums[s] += sent[t][s] * (varies ? pairs_real(pairs) : vf_all(__real__ * gain));
                sums[s] +=
                    turned[t][s] * (varies ? pairs_imaginary(pairs) : vf_all(__imag__ * gain));
            }
        UNROLLED_FOR (size_t s = 0; s < STRANDS; s++)
            if (s * PAIRS < count)
                vf_store_strided((float*)(out + s * PAIRS), 1, 2 * (count - s * PAIRS), sums[s]);
    }
}

INLINE void mix_whole_strides(const mix_job* job, int nt)
{
    for (size_t first = 0; job->pitch && first + STRIDE <= job->count; first += STRIDE)
        mix(job, nt, true, first, STRIDE);
    for (size_t first = 0; !job->pitch && first + STRIDE <= job->count; first += STRIDE)
        mix(job, nt, false, first, STRIDE);
}

static void add_unfaded(const coopdsm_complex* in, size_t count, coopdsm_complex* out)
{
    for (size_t i = 0; i < 2 * count; i += LANES)
        vf_store((float*)out + i, vf_load((float*)out + i) + vf_load((const float*)in + i));
}

void KERNEL_NAME(mix)(const mix_job* shared)
{
    const mix_job job = *shared;
    const size_t whole = job.count / STRIDE * STRIDE;
    if (job.nt == 1 && job.nr == 1 && !job.pitch && job.gains[0] == 1)
        add_unfaded(job.in[0] + job.offset, whole, job.out[0] + job.offset);
    else if (job.nt == 1)
        mix_whole_strides(&job, 1);
    else if (job.nt == 2)
        mix_whole_strides(&job, 2);
    else if (job.nt == 4)
        mix_whole_strides(&job, 4);
    else
        mix_whole_strides(&job, job.nt);
    if (whole < job.count)
        mix(&job, job.nt, job.pitch, whole, job.count - whole);
}
