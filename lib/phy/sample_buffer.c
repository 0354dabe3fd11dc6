/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/sample_buffer.h"

#include <string.h>

void sample_buffer_start(burst_intake* intake, arena* memory, int antennas)
{
    intake->antennas = antennas;
    intake->origin = -INTAKE_KEPT;
    for (int antenna = 0; antenna < antennas; antenna++)
        intake->samples[antenna] = ARENA_NEW(memory, coopdsm_complex, INTAKE_CAPACITY);
    pulse_bank_root_raised_cosine(&intake->pulse);
}

/*
 * A Kalman filter in which a block counts for less the more power it has. So the gaps between
 * bursts set the estimate, and a strong burst leaves nothing behind that would harm a weak one.
 */
static void track_dc(dc_estimate* dc, double _Complex mean, double power)
{
    const double uncertainty = 2 * power / INTAKE_BLOCK + 1e-60;
    const double _Complex surprise = mean - dc->value;
    const double miss = creal(surprise * conj(surprise));
    dc->variance += 1e-3 * uncertainty;
    if (miss > 16 * (dc->variance + uncertainty) || dc->variance <= 1e-3 * uncertainty)
        dc->variance += miss; /* a step, as after retuning, or the first block */
    const double doubt = uncertainty / (dc->variance + uncertainty);
    dc->value = mean - doubt * surprise;
    dc->variance *= doubt;
}

static void finish_block(burst_intake* intake)
{
    for (int antenna = 0; antenna < intake->antennas; antenna++) {
        coopdsm_complex* block = intake->samples[antenna] + (intake->ready - intake->origin);
        coopdsm_complex mean;
        const float power = KERNEL(clean_samples)(block, INTAKE_BLOCK, &mean);
        track_dc(&intake->dc[antenna], mean, power);
        KERNEL(offset_samples)(block, INTAKE_BLOCK, -(coopdsm_complex)intake->dc[antenna].value);
    }
    intake->ready = intake->taken;
}

static void make_room(burst_intake* intake)
{
    for (int antenna = 0; antenna < intake->antennas; antenna++)
        memcpy(intake->samples[antenna], intake->samples[antenna] + INTAKE_CAPACITY - INTAKE_KEPT,
               INTAKE_KEPT * sizeof(coopdsm_complex));
    intake->origin = intake->taken - INTAKE_KEPT;
}

size_t sample_buffer_take(burst_intake* intake, const coopdsm_complex* const* antennas,
                          size_t offset, size_t count)
{
    if (intake->taken - intake->origin == INTAKE_CAPACITY)
        make_room(intake);
    count = MIN(count, (size_t)(intake->ready + INTAKE_BLOCK - intake->taken));
    for (int antenna = 0; antenna < intake->antennas; antenna++) {
        coopdsm_complex* to = intake->samples[antenna] + (intake->taken - intake->origin);
        if (antennas)
            memcpy(to, antennas[antenna] + offset, count * sizeof *to);
        else
            for (size_t i = 0; i < count; i++)
                to[i] = (coopdsm_complex)intake->dc[antenna].value;
    }
    intake->taken += (int64_t)count;
    if (intake->taken - intake->ready == INTAKE_BLOCK)
        finish_block(intake);
    return count;
}

void sample_buffer_match(const burst_intake* intake, const burst_lock* lock, double offset,
                         const float* gains, const float* signs, size_t count,
                         coopdsm_complex* const* out, size_t at)
{
    int64_t first;
    const float* taps = pulse_taps(&intake->pulse, offset, &first);
    carrier_rows carrier;
    carrier_rows_fill(&carrier, -lock->carrier / 2 * (double)first, -lock->carrier / 2);
    match_symbols_kernel* match = KERNEL(match_symbols);
    for (int antenna = 0; antenna < intake->antennas; antenna++)
        match(sample_buffer_at(intake, antenna, lock->anchor + first), &carrier, taps,
              gains[antenna], signs, count, out[antenna] + at);
}
