/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/detect/simd_dsm_frame.h"
#include "kernels/detect/simd_transpose.h"

/* Sums of squares of such samples still fit a float. */
static const float SAMPLE_LIMIT = 1e15f;

/* A vector of blocks of one antenna, two slots at a time. Adds their energy to two sums. */
INLINE void split_blocks(const dsm_frame* frame, int nt, const float* from, float* to, vf* energies)
{
    const size_t slot_pitch = (size_t)frame->nr * 2 * frame->pitch;
    for (int next = 0; next < nt; next += 2) {
        const int t = MIN(next, nt - 2);
        vf parts[QUAD];
        load_four_fields(from + 2 * t, 2 * (size_t)nt, parts);
        UNROLLED_FOR (int i = 0; i < 2; i++)
            if (t + i >= next) {
                vf_store(to + (size_t)(t + i) * slot_pitch, parts[2 * i]);
                vf_store(to + (size_t)(t + i) * slot_pitch + frame->pitch, parts[2 * i + 1]);
                energies[i] += vc_power((vc){parts[2 * i], parts[2 * i + 1]});
            }
    }
}

INLINE float split(const coopdsm_complex* const* antennas, const dsm_frame* shared, int nt)
{
    const dsm_frame frame = *shared;
    const size_t blocks = frame.blocks + 1;
    const size_t whole = blocks / LANES * LANES;
    vf energies[2] = {{0}};
    coopdsm_complex last[LANES * DSM_MAX_NT];
    memset(last, 0, LANES * (size_t)nt * sizeof *last);
    for (int r = 0; r < frame.nr; r++) {
        memcpy(last, antennas[r] + whole * (size_t)nt,
               (blocks - whole) * (size_t)nt * sizeof *last);
        for (size_t first = 0; first < blocks; first += LANES)
            split_blocks(&frame, nt,
                         (const float*)(first < whole ? antennas[r] + first * (size_t)nt : last),
                         dsm_frame_plane(&frame, 0, r) + first, energies);
    }
    return vf_sum(energies[0] + energies[1]);
}

static float clip_frame(const dsm_frame* frame)
{
    vf energy = vf_all(0);
    for (size_t plane = 0; plane < 2 * (size_t)(frame->nt * frame->nr); plane++)
        for (size_t first = 0; first <= frame->blocks; first += LANES) {
            float* place = frame->values + plane * frame->pitch + first;
            const vf value = vf_clip(vf_load(place), SAMPLE_LIMIT);
            vf_store(place, value);
            energy += value * value;
        }
    return vf_sum(energy);
}

float KERNEL_NAME(dsm_split)(const coopdsm_complex* const* antennas, const dsm_frame* frame)
{
    float energy = frame->nt == 4 ? split(antennas, frame, 4) : split(antennas, frame, frame->nt);
    /* A NaN or a sample beyond the limit shows in the sum. */
    if (!(energy < SAMPLE_LIMIT * SAMPLE_LIMIT))
        energy = clip_frame(frame);
    return energy / (float)((frame->blocks + 1) * (size_t)(frame->nt * frame->nr));
}

enum { GRAM_BLOCKS = 128 };

/* Writes one entry of Y Y^H, times `scale`, for the blocks from `start` up to `end` at least. */
INLINE void gram_entries(const dsm_frame* frame, int row, int column, size_t start, size_t end,
                         float scale, float entries[2][GRAM_BLOCKS + LANES])
{
    for (size_t first = start; first <= end; first += LANES) {
        vc sum = vc_all(0);
        for (int t = 0; t < frame->nt; t++)
            sum = vc_add_conjugate_product(sum, frame_samples(frame, t, row, first),
                                           frame_samples(frame, t, column, first));
        vf_store(entries[0] + (first - start), sum.re * scale);
        vf_store(entries[1] + (first - start), sum.im * scale);
    }
}

/* Differences of neighbours, rather than of a mean, so that a drifting channel does not count. */
float KERNEL_NAME(dsm_gram_variance)(const dsm_frame* shared, float power)
{
    const dsm_frame frame = *shared;
    float entries[2][GRAM_BLOCKS + LANES] = {{0}};
    vf sum = vf_all(0);
    for (size_t start = 0; start < frame.blocks; start += GRAM_BLOCKS)
        for (int row = 0; row < frame.nr; row++)
            for (int column = 0; column <= row; column++) {
                const size_t count = MIN(frame.blocks - start, GRAM_BLOCKS);
                gram_entries(&frame, row, column, start, start + count, 1 / power, entries);
                vf changes = vf_all(0);
                for (size_t at = 0; at < count; at += LANES) {
                    const vc change = {vf_load(entries[0] + at + 1) - vf_load(entries[0] + at),
                                       vf_load(entries[1] + at + 1) - vf_load(entries[1] + at)};
                    changes +=
                        vf_select(vi_lanes() < (int32_t)(count - at), vc_power(change), vf_all(0));
                }
                sum += changes * (column == row ? 0.5f : 1.0f);
            }
    return vf_sum(sum) / (float)(frame.blocks * (size_t)(frame.nt * frame.nr * frame.nr));
}
