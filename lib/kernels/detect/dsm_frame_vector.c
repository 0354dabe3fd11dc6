/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/detect/dsm.h"
#include "kernels/simd/simd_complex.h"

/* Sums of squares of such samples still fit a float. */
static const float SAMPLE_LIMIT = 1e15f;

float KERNEL_NAME(dsm_split)(const coopdsm_complex* const* antennas, const dsm_frame* shared)
{
    const dsm_frame frame = *shared;
    const size_t nt = (size_t)frame.nt;
    const size_t blocks = frame.blocks + 1;
    vf energy = vf_all(0);
    for (int r = 0; r < frame.nr; r++)
        for (size_t first = 0; first < blocks; first += LANES)
            for (int t = 0; t < frame.nt; t++) {
                vc y = vc_load_strided(antennas[r] + first * nt + t, nt, blocks - first);
                y = (vc){vf_clip(y.re, SAMPLE_LIMIT), vf_clip(y.im, SAMPLE_LIMIT)};
                float* plane = dsm_frame_plane(&frame, t, r) + first;
                vf_store(plane, y.re);
                vf_store(plane + frame.pitch, y.im);
                energy += vc_power(y);
            }
    return vf_sum(energy) / (float)(blocks * nt * (size_t)frame.nr);
}

INLINE vc gram_entry(const dsm_frame* frame, int row, int column, size_t first)
{
    vc sum = vc_all(0);
    for (int t = 0; t < frame->nt; t++) {
        const float* a = dsm_frame_plane(frame, t, row) + first;
        const float* b = dsm_frame_plane(frame, t, column) + first;
        sum = vc_add_conjugate_product(sum, (vc){vf_load(a), vf_load(a + frame->pitch)},
                                       (vc){vf_load(b), vf_load(b + frame->pitch)});
    }
    return sum;
}

float KERNEL_NAME(dsm_gram_variance)(const dsm_frame* frame, float power)
{
    /*
     * Differences of neighbours, rather than of a mean, so that a drifting channel does not count.
     */
    const float scale = 1 / power;
    vf sum = vf_all(0);
    for (size_t first = 0; first < frame->blocks; first += LANES) {
        vf change = vf_all(0);
        for (int row = 0; row < frame->nr; row++)
            for (int column = 0; column <= row; column++) {
                const vc before = gram_entry(frame, row, column, first);
                const vc now = gram_entry(frame, row, column, first + 1);
                change +=
                    vc_power((vc){(now.re - before.re) * scale, (now.im - before.im) * scale}) *
                    (column == row ? 0.5f : 1.0f);
            }
        sum += vf_select(vi_lanes() < (int32_t)(frame->blocks - first), change, vf_all(0));
    }
    return vf_sum(sum) / (float)(frame->blocks * (size_t)(frame->nt * frame->nr * frame->nr));
}
