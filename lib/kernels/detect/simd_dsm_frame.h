/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SIMD_DSM_FRAME_H
#define COOPDSM_KERNELS_DETECT_SIMD_DSM_FRAME_H

/* Correlations between the columns of neighbouring blocks, with a block in each lane. */

#include "kernels/detect/dsm.h"
#include "kernels/simd/simd_complex.h"

INLINE vc frame_samples(const dsm_frame* frame, int slot, int antenna, size_t block)
{
    const float* plane = dsm_frame_plane(frame, slot, antenna) + block;
    return (vc){vf_load(plane), vf_load(plane + frame->pitch)};
}

INLINE vf column_energy(const dsm_frame* frame, int slot, size_t block)
{
    vf sum = vf_all(0);
    for (int r = 0; r < frame->nr; r++)
        sum += vc_power(frame_samples(frame, slot, r, block));
    return sum;
}

/*
 * matches[t][j] = y^H y' for slot t of the block after `before`, and slot j of `before`. It goes by
 * tiles that stay in registers, two slots t by `width` slots j. With `real`, only that part is set.
 */
INLINE void correlate(const dsm_frame* frame, int nt, int width, bool real, size_t before,
                      vc* matches)
{
    for (int next_t = 0; next_t < nt; next_t += 2)
        for (int next_j = 0; next_j < nt; next_j += width) {
            const int t = MIN(next_t, nt - 2);
            const int j = MIN(next_j, nt - width);
            vc sums[2][4];
            UNROLLED_FOR (int i = 0; i < 2 * width; i++)
                sums[i % 2][i / 2] = vc_all(0);
            for (int r = 0; r < frame->nr; r++)
                UNROLLED_FOR (int i = 0; i < 2 * width; i++)
                    sums[i % 2][i / 2] = vc_add_conjugate_product(
                        sums[i % 2][i / 2], frame_samples(frame, t + i % 2, r, before + 1),
                        frame_samples(frame, j + i / 2, r, before));
            UNROLLED_FOR (int i = 0; i < 2 * width; i++) {
                vc* match = &matches[(t + i % 2) * nt + j + i / 2];
                match->re = sums[i % 2][i / 2].re;
                if (!real)
                    match->im = sums[i % 2][i / 2].im;
            }
        }
}

/* The part of a QAM symbol's log-likelihood that its phase does not change. */
INLINE vf qam_base(qam_weights w, vf now, vf before)
{
    return w.offset + w.now * now + w.before * before;
}

INLINE float* ring_plane(const dsm_job* job, int slot, int ring)
{
    return job->rings + (size_t)(slot * QAM_RINGS + ring) * job->frame.pitch;
}

/* Of 16-QAM, whose coordinates are 1 and 3 times this. */
#define QAM_UNIT 0.31622777f

/* The largest Re(match s) over the points s of each ring. */
INLINE void nearest_by_ring(vc match, vf* nearest)
{
    const vf x = vf_abs(match.re) * QAM_UNIT;
    const vf y = vf_abs(match.im) * QAM_UNIT;
    nearest[0] = x + y;
    nearest[1] = x + y + 2.0f * vf_max(x, y);
    nearest[2] = 3.0f * (x + y);
}

#endif
