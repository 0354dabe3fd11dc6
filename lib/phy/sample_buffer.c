/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/sample_buffer.h"

#include <string.h>

void sample_buffer_start(sample_buffer* buffer, arena* memory, int antennas)
{
    buffer->antennas = antennas;
    buffer->origin = -BUFFER_KEPT;
    for (int antenna = 0; antenna < antennas; antenna++)
        buffer->samples[antenna] = ARENA_NEW(memory, coopdsm_complex, BUFFER_CAPACITY);
    pulse_bank_root_raised_cosine(&buffer->pulse);
}

/*
 * A Kalman filter in which a block counts for less the more power it has. So the gaps between
 * bursts set the estimate, and a strong burst leaves nothing behind that would harm a weak one.
 */
static void track_dc(dc_estimate* dc, double _Complex mean, double power)
{
    const double uncertainty = 2 * power / BUFFER_BLOCK + 1e-60;
    const double _Complex surprise = mean - dc->value;
    const double miss = creal(surprise * conj(surprise));
    dc->variance += 1e-3 * uncertainty;
    if (miss > 16 * (dc->variance + uncertainty) || dc->variance <= 1e-3 * uncertainty)
        dc->variance += miss; /* a step, as after retuning, or the first block */
    const double kept = uncertainty / (dc->variance + uncertainty);
    dc->value = mean - kept * surprise;
    dc->variance *= kept;
}

static void finish_block(sample_buffer* buffer)
{
    for (int antenna = 0; antenna < buffer->antennas; antenna++) {
        coopdsm_complex* block = buffer->samples[antenna] + (buffer->ready - buffer->origin);
        coopdsm_complex mean;
        const float power = KERNEL(clean_samples)(block, BUFFER_BLOCK, &mean);
        track_dc(&buffer->dc[antenna], mean, power);
        KERNEL(offset_samples)(block, BUFFER_BLOCK, -(coopdsm_complex)buffer->dc[antenna].value);
    }
    buffer->survey.samples = buffer->ready = buffer->taken;
}

static void make_room(sample_buffer* buffer)
{
    for (int antenna = 0; antenna < buffer->antennas; antenna++)
        memcpy(buffer->samples[antenna], buffer->samples[antenna] + BUFFER_CAPACITY - BUFFER_KEPT,
               BUFFER_KEPT * sizeof(coopdsm_complex));
    buffer->origin = buffer->taken - BUFFER_KEPT;
}

size_t sample_buffer_take(sample_buffer* buffer, const coopdsm_complex* const* antennas,
                          size_t offset, size_t count)
{
    if (buffer->taken - buffer->origin == BUFFER_CAPACITY)
        make_room(buffer);
    count = MIN(count, (size_t)(buffer->ready + BUFFER_BLOCK - buffer->taken));
    for (int antenna = 0; antenna < buffer->antennas; antenna++) {
        coopdsm_complex* to = buffer->samples[antenna] + (buffer->taken - buffer->origin);
        if (antennas)
            memcpy(to, antennas[antenna] + offset, count * sizeof *to);
        else
            for (size_t i = 0; i < count; i++)
                to[i] = (coopdsm_complex)buffer->dc[antenna].value;
    }
    buffer->taken += (int64_t)count;
    if (buffer->taken - buffer->ready == BUFFER_BLOCK)
        finish_block(buffer);
    return count;
}

void sample_buffer_match(const sample_buffer* buffer, const burst_lock* lock, double offset,
                         const float* gains, const float* signs, size_t count,
                         coopdsm_complex* const* out, size_t at)
{
    int64_t first;
    const float* taps = pulse_taps(&buffer->pulse, offset, &first);
    carrier_rows carrier;
    carrier_rows_fill(&carrier, -lock->carrier / 2 * (double)first, -lock->carrier / 2);
    match_symbols_kernel* match = KERNEL(match_symbols);
    for (int antenna = 0; antenna < buffer->antennas; antenna++)
        match(sample_buffer_at(buffer, antenna, lock->anchor + first), &carrier, taps,
              gains[antenna], signs, count, out[antenna] + at);
}
