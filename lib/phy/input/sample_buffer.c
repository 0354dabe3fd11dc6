/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/input/sample_buffer.h"

#include <volk/volk.h>

#include <string.h>

void sample_buffer_start(sample_buffer* buffer, arena* memory, int antennas, int transmit_antennas)
{
    buffer->samples = signals_new(memory, antennas, 0, BUFFER_CAPACITY);
    buffer->origin = -BUFFER_KEPT;
    excision_start(&buffer->excision, memory, antennas);
    click_blanker_start(&buffer->blanker, transmit_antennas);
    pulse_bank_root_raised_cosine(&buffer->pulse);
}

static signals samples_at(const sample_buffer* buffer, int64_t position)
{
    return signals_from(&buffer->samples, position - buffer->origin);
}

/*
 * DC jumps once, as after retuning. What jumps again and again is a tone close by, and is left
 * alone.
 */
static void track_dc(level_tracker* dc, float* restlessness, coopdsm_complex mean, float power)
{
    const double variance = SAMPLES_A_SYMBOL * (double)power / INPUT_BLOCK;
    const bool jumps = level_is_step(dc, mean, variance);
    *restlessness += ((jumps ? 1.0f : 0.0f) - *restlessness) / 8;
    if (jumps && *restlessness > 0.4f)
        dc->value += (mean - dc->value) / 16;
    else
        level_correct(dc, mean, variance);
}

/*
 * A block counts for less the more power it has. So the gaps between bursts set the estimate, and a
 * strong burst leaves nothing behind that would harm a weak one. Returns the power that is left.
 */
static float remove_dc(sample_buffer* buffer, const signals* block)
{
    float total = 0;
    for (int antenna = 0; antenna < block->count; antenna++) {
        level_tracker* dc = &buffer->dc[antenna];
        for (int i = 0; i < INPUT_BLOCK && buffer->has_silence; i++)
            if (buffer->silent[i])
                block->at[antenna][i] = (coopdsm_complex)level_if_sure(dc);
        coopdsm_complex mean;
        const float power = KERNEL(clean_samples)(block->at[antenna], INPUT_BLOCK, &mean);
        track_dc(dc, &buffer->restlessness[antenna], mean, power);
        const coopdsm_complex offset = (coopdsm_complex)level_if_sure(dc);
        KERNEL(offset_samples)(block->at[antenna], INPUT_BLOCK, -offset);
        total += power;
    }
    return total;
}

/*
 * Excision answers at once to anything narrow, and hands what proves to be a tone to the canceller.
 */
static void finish_block(sample_buffer* buffer)
{
    const signals block = samples_at(buffer, buffer->taken - INPUT_BLOCK);
    band_excision* excision = &buffer->excision;
    tones_subtract(&buffer->tones, &block);
    buffer->clicks += clicks_blank(&buffer->blanker, &block, remove_dc(buffer, &block));
    const bool changed = !buffer->has_silence && tones_update(&buffer->tones, &block);
    const bool looked = excision_run(excision, &block);
    if (changed)
        excision_forget(excision);
    if (looked && excision->band_count && !excision->stale)
        tones_try(&buffer->tones, excision->bands[0].frequency);
    buffer->ready = buffer->taken - (excision->band_count ? INPUT_BLOCK : 0);
    if (buffer->has_silence)
        memset(buffer->silent, 0, sizeof buffer->silent);
    buffer->has_silence = false;
}

void sample_buffer_keep(sample_buffer* buffer, size_t count)
{
    /* Moving a few samples early is cheaper than moving many late, and keeps them in the cache. */
    const size_t held = (size_t)(buffer->taken - buffer->origin);
    if (buffer->taken % INPUT_BLOCK != 0 || held < MIN(4 * count, (size_t)BUFFER_CAPACITY))
        return;
    count = round_up(count, INPUT_BLOCK);
    const signals kept = samples_at(buffer, buffer->taken - (int64_t)count);
    for (int antenna = 0; antenna < kept.count; antenna++)
        memmove(buffer->samples.at[antenna], kept.at[antenna], count * sizeof(coopdsm_complex));
    buffer->origin = buffer->taken - (int64_t)count;
}

size_t sample_buffer_take(sample_buffer* buffer, const coopdsm_complex* const* antennas,
                          size_t offset, size_t count)
{
    const size_t filled = (size_t)(buffer->taken % INPUT_BLOCK);
    count = MIN(count, INPUT_BLOCK - filled);
    const signals to = samples_at(buffer, buffer->taken);
    for (int antenna = 0; antenna < to.count && antennas; antenna++)
        memcpy(to.at[antenna], antennas[antenna] + offset, count * sizeof(coopdsm_complex));
    if (!antennas) {
        signals_clear(&to, 0, count);
        memset(buffer->silent + filled, true, count);
        buffer->has_silence = true;
    }
    buffer->taken += (int64_t)count;
    if (filled + count == INPUT_BLOCK)
        finish_block(buffer);
    return count;
}

/* What is left of a tone that wanders shows as a band around it, and is the same spur. */
static void add_spur(band_survey* survey, double cycles_a_sample, double power)
{
    const float frequency = (float)(SAMPLES_A_SYMBOL * (cycles_a_sample - round(cycles_a_sample)));
    for (int i = 0; i < survey->spurs; i++)
        if (fabsf(survey->spur_frequencies[i] - frequency) < 8.0f * SAMPLES_A_SYMBOL / FFT_SIZE)
            return;
    if (survey->spurs < MOST_SPURS) {
        survey->spur_frequencies[survey->spurs] = frequency;
        survey->spur_powers[survey->spurs++] = (float)power;
    }
}

void sample_buffer_survey(const sample_buffer* buffer, band_survey* survey)
{
    survey->spurs = 0;
    for (int i = 0; i < buffer->tones.count; i++) {
        const tone* each = &buffer->tones.tones[i];
        if (each->proven)
            add_spur(survey, each->phase.slope, tone_power(each, buffer->samples.count));
    }
    /* A band that only the first few looks have seen may be the edge of a burst. */
    const band_excision* excision = &buffer->excision;
    for (int i = 0; i < excision->band_count && excision->looks > 2; i++)
        add_spur(survey, excision->bands[i].frequency, excision->bands[i].power);
}

/* The rotation that takes the carrier off the samples as they lie, in cycles a sample. */
static double derotation(const burst_lock* lock)
{
    return (lock->inverted ? lock->carrier : -lock->carrier) / SAMPLES_A_SYMBOL;
}

void sample_buffer_filter(const sample_buffer* buffer, const burst_lock* lock, size_t count,
                          const signals* out)
{
    const signals from = samples_at(buffer, lock->anchor - PULSE_CENTRE);
    const size_t read = round_up(count + PULSE_TAPS, ROW_FLOATS);
    for (int antenna = 0; antenna < from.count; antenna++) {
        coopdsm_complex rotated[MOST_FILTERED + 2 * ROW_FLOATS];
        const coopdsm_complex* samples = from.at[antenna];
        if (lock->carrier != 0) {
            memset(rotated, 0, read * sizeof *rotated);
            add_with_carrier(samples, 0, derotation(lock), 1, read, rotated);
            samples = rotated;
        }
        KERNEL(filter_roughly)(samples, buffer->pulse.taps[0], count, out->at[antenna]);
        if (lock->inverted)
            volk_32fc_conjugate_32fc(out->at[antenna], out->at[antenna], (unsigned)count);
    }
}

static void match_all(const sample_buffer* buffer, const burst_lock* lock, double offset,
                      bool rough, size_t count, const signals* out)
{
    match_symbols_kernel* match = KERNEL(match_symbols);
    for (size_t done = 0; done < count; done += MATCH_SYMBOLS) {
        int64_t first;
        const float* taps =
            pulse_taps(&buffer->pulse, offset + SAMPLES_A_SYMBOL * (double)done, &first);
        carrier_rows carrier;
        carrier_rows_fill(&carrier, derotation(lock) * (double)first, derotation(lock));
        const signals from = samples_at(buffer, lock->anchor + first);
        for (int antenna = 0; antenna < from.count; antenna++)
            match(from.at[antenna], &carrier, taps, (match_style){lock->inverted, rough},
                  MIN(count - done, (size_t)MATCH_SYMBOLS), out->at[antenna] + done);
    }
}

void sample_buffer_match(const sample_buffer* buffer, const burst_lock* lock, double offset,
                         size_t count, const signals* out)
{
    match_all(buffer, lock, offset, false, count, out);
}

void sample_buffer_match_roughly(const sample_buffer* buffer, const burst_lock* lock, double offset,
                                 size_t count, const signals* out)
{
    match_all(buffer, lock, offset, true, count, out);
}
