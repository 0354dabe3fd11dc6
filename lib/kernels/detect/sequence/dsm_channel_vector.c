/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From H to the matches, and from the means back to H, with a block in each lane. */
#include "kernels/detect/sequence/simd_dsm_tables.h"
#include "kernels/detect/simd_dsm_frame.h"
#include "kernels/detect/simd_transpose.h"

INLINE vc mean_at(const dsm_chunk* chunk, bool real, int pair, size_t lane)
{
    return (vc){*row_of(chunk, chunk->means, 2 * pair, lane),
                real ? vf_all(0) : *row_of(chunk, chunk->means, 2 * pair + 1, lane)};
}

/* Two slots by two antennas, whose sums stay in registers. */
INLINE void match_tile(const dsm_chunk* chunk, const dsm_frame* frame, bool real, const vc* columns,
                       int t, int n, size_t lane)
{
    const size_t block = chunk->chunk * ROW_FLOATS + lane;
    vc sums[4] = {0};
    for (int r = 0; r < frame->nr; r++)
        UNROLLED_FOR (int i = 0; i < 4; i++)
            sums[i] = vc_add_conjugate_product(sums[i], columns[(n + i % 2) * frame->nr + r],
                                               frame_samples(frame, t + i / 2, r, block));
    UNROLLED_FOR (int i = 0; i < 4; i++) {
        const int row = 2 * ((t + i / 2) * frame->nt + n + i % 2);
        *row_of(chunk, chunk->matches, row, lane) = sums[i].re;
        if (!real)
            *row_of(chunk, chunk->matches, row + 1, lane) = sums[i].im;
    }
}

INLINE void match(const dsm_chunk* chunk, const dsm_frame* frame, bool real,
                  const coopdsm_complex* channel, const coopdsm_complex* slope, float noise)
{
    const int nt = frame->nt;
    const int nr = frame->nr;
    FOR_EACH_SLICE (lane) {
        const vf scale = vf_select(blocks_present(chunk, lane), vf_all(2 / noise), vf_all(0));
        const vf offsets =
            (__builtin_convertvector(vi_lanes(), vf) + (float)lane + 0.5f) / (float)ROW_FLOATS -
            0.5f;
        vc columns[DSM_MAX_ENTRIES]; /* times 2 / noise */
        for (int n = 0; n < nt; n++) {
            vf energy = {0};
            for (int at = n * nr; at < (n + 1) * nr; at++) {
                const vc middle = vc_all(channel[at]);
                const vc change = vc_all(slope[at]);
                const vc entry = {middle.re + change.re * offsets, middle.im + change.im * offsets};
                columns[at] = (vc){entry.re * scale, entry.im * scale};
                energy += vc_power(entry);
            }
            *row_of(chunk, chunk->matches, 2 * nt * nt + n, lane) = energy * (0.5f * scale);
        }
        for (int t = 0; t < nt; t += 2)
            for (int n = 0; n < nt; n += 2)
                match_tile(chunk, frame, real, columns, MIN(t, nt - 2), MIN(n, nt - 2), lane);
    }
}

INLINE bool is_four_by_four_bpsk(const dsm_chunk* chunk)
{
    return chunk->grid->phases == 2 && chunk->frame->nt == 4 && chunk->frame->nr == 4;
}

INLINE dsm_frame four_by_four(dsm_frame frame)
{
    frame.nt = frame.nr = 4;
    return frame;
}

void KERNEL_NAME(dsm_match)(const dsm_chunk* shared, const coopdsm_complex* channel,
                            const coopdsm_complex* slope, float noise)
{
    const dsm_chunk chunk = *shared;
    const dsm_frame frame = *chunk.frame;
    const dsm_frame square = four_by_four(frame);
    if (is_four_by_four_bpsk(&chunk))
        match(&chunk, &square, true, channel, slope, noise);
    else if (chunk.grid->phases == 2)
        match(&chunk, &frame, true, channel, slope, noise);
    else
        match(&chunk, &frame, false, channel, slope, noise);
}

INLINE vf neighbours_of(const float* plane, size_t block)
{
    return block > 0 ? vf_load(plane + block - 1)
                     : vf_gather(plane, vi_lanes() - 1 + ((vi_lanes() == 0) & 2));
}

INLINE vf neighbour_gain(const dsm_frame* frame, const float* rings, const float* gains, int slot,
                         size_t block)
{
    vf gain = vf_all(gains[0]);
    for (int ring = 1; ring < QAM_RINGS && rings; ring++) {
        const float* beliefs = rings + (size_t)(slot * QAM_RINGS + ring) * frame->pitch;
        gain = vf_select(neighbours_of(beliefs, block) >= 0.0f, vf_all(gains[ring]), gain);
    }
    return gain;
}

float KERNEL_NAME(dsm_match_neighbours)(const dsm_chunk* chunk, const float* rings,
                                        const float* gains, float noise)
{
    const dsm_frame frame = *chunk->frame;
    const int nt = frame.nt;
    vf total = {0};
    FOR_EACH_SLICE (lane) {
        const size_t block = chunk->chunk * ROW_FLOATS + lane;
        const vf scale = vf_select(blocks_present(chunk, lane), vf_all(2 / noise), vf_all(0));
        vc columns[DSM_MAX_ENTRIES];
        for (int n = 0; n < nt; n++) {
            const vf gain = neighbour_gain(&frame, rings, gains, n, block);
            vf energy = {0};
            for (int r = 0; r < frame.nr; r++) {
                const float* plane = dsm_frame_plane(&frame, n, r);
                const vc entry = {neighbours_of(plane, block) * gain,
                                  neighbours_of(plane + frame.pitch, block) * gain};
                columns[n * frame.nr + r] = (vc){entry.re * scale, entry.im * scale};
                energy += vc_power(entry);
            }
            *row_of(chunk, chunk->matches, 2 * nt * nt + n, lane) = energy * (0.5f * scale);
            total += column_energy(&frame, n, block);
        }
        for (int t = 0; t < nt; t += 2)
            for (int n = 0; n < nt; n += 2)
                match_tile(chunk, &frame, false, columns, MIN(t, nt - 2), MIN(n, nt - 2), lane);
    }
    return vf_sum(total);
}

/* Two antennas at each end, whose sums stay in registers. With one receive antenna, it is both. */
INLINE void collect_tile(const dsm_chunk* chunk, const dsm_frame* frame, bool real, int n, int r,
                         coopdsm_complex* out)
{
    const int second = frame->nr > 1;
    vc sums[4] = {0};
    FOR_EACH_SLICE (lane)
        for (int t = 0; t < frame->nt; t++)
            UNROLLED_FOR (int i = 0; i < 4; i++) {
                const vc mean = mean_at(chunk, real, t * frame->nt + n + i / 2, lane);
                const vc y =
                    frame_samples(frame, t, r + i % 2 * second, chunk->chunk * ROW_FLOATS + lane);
                sums[i] = real ? (vc){sums[i].re + mean.re * y.re, sums[i].im + mean.re * y.im}
                               : vc_add_conjugate_product(sums[i], mean, y);
            }
    UNROLLED_FOR (int i = 0; i < 2; i++) {
        coopdsm_complex two[2];
        store_four_sums((float*)two, (vf[]){sums[2 * i].re, sums[2 * i].im, sums[2 * i + 1].re,
                                            sums[2 * i + 1].im});
        out[(n + i) * frame->nr + r] = two[0];
        out[(n + i) * frame->nr + r + second] = two[1];
    }
}

INLINE void collect(const dsm_chunk* chunk, const dsm_frame* frame, bool real,
                    coopdsm_complex* sums)
{
    for (int n = 0; n < frame->nt; n += 2)
        for (int r = 0; r < frame->nr; r += 2)
            collect_tile(chunk, frame, real, MIN(n, frame->nt - 2), MAX(MIN(r, frame->nr - 2), 0),
                         sums);
}

/* Writes the sum over the lanes of each of nt vectors. Those after them must be 0. */
INLINE void store_sums(int nt, vf* values, float* sums)
{
    float all[DSM_MAX_NT];
    for (int first = 0; first < nt; first += QUAD)
        store_four_sums(all + first, values + first);
    for (int n = 0; n < DSM_MAX_NT; n++)
        if (n < nt)
            sums[n] = all[n];
}

void KERNEL_NAME(dsm_collect)(const dsm_chunk* shared, coopdsm_complex* sums, float* energies)
{
    const dsm_chunk chunk = *shared;
    const dsm_frame frame = *chunk.frame;
    const dsm_frame square = four_by_four(frame);
    if (is_four_by_four_bpsk(&chunk))
        collect(&chunk, &square, true, sums);
    else if (chunk.grid->phases == 2)
        collect(&chunk, &frame, true, sums);
    else
        collect(&chunk, &frame, false, sums);
    vf totals[DSM_MAX_NT] = {0};
    FOR_EACH_SLICE (lane)
        for (int n = 0; n < frame.nt; n++)
            totals[n] += vf_select(blocks_present(&chunk, lane),
                                   *row_of(&chunk, chunk.means, 2 * frame.nt * frame.nt + n, lane),
                                   vf_all(0));
    store_sums(frame.nt, totals, energies);
}

void KERNEL_NAME(dsm_known_energy)(const dsm_chunk* shared, float* energies)
{
    const dsm_chunk chunk = *shared;
    const int nt = chunk.frame->nt;
    const bool real = chunk.grid->phases == 2;
    vf totals[DSM_MAX_NT] = {0};
    FOR_EACH_SLICE (lane)
        for (int n = 0; n < nt; n++) {
            vf energy = {0};
            for (int t = 0; t < nt; t++)
                energy += vc_power(mean_at(&chunk, real, t * nt + n, lane));
            totals[n] += vf_select(blocks_present(&chunk, lane), energy, vf_all(0));
        }
    store_sums(nt, totals, energies);
}

void KERNEL_NAME(dsm_discount)(const dsm_chunk* shared, const float* amounts)
{
    const dsm_chunk chunk = *shared;
    const int nt = chunk.frame->nt;
    const int parts = chunk.grid->phases == 2 ? 1 : 2;
    FOR_EACH_SLICE (lane)
        for (int n = 0; n < nt; n++) {
            const vf amount =
                vf_select(blocks_present(&chunk, lane), vf_all(amounts[n]), vf_all(0));
            for (int part = 0; part < parts; part++)
                for (int row = 2 * n + part; row < 2 * nt * nt; row += 2 * nt)
                    *row_of(&chunk, chunk.matches, row, lane) -=
                        *row_of(&chunk, chunk.means, row, lane) * amount;
        }
}
