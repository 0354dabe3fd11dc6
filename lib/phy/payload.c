/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/payload.h"

/* One standard deviation of the clock offset between two radios. */
static const double CLOCK_SPREAD = 25e-6;
/* Gardner's detector gives this times the signal's power for each symbol of delay. */
static const double GARDNER_GAIN = 1.08;
/* Far beyond any real clock, and keeps what a chunk reads within what the buffer holds. */
static const double MAX_DRIFT = 3e-4;

void payload_reader_start(payload_reader* reader, arena* memory, int antennas)
{
    for (int antenna = 0; antenna < antennas; antenna++)
        reader->halfway[antenna] = ARENA_NEW(memory, coopdsm_complex, MATCH_SYMBOLS);
}

static void clock_advance(clock_tracker* clock, double symbols)
{
    clock->delay += clock->drift * symbols;
    clock->delay_variance += symbols * (2 * clock->covariance + symbols * clock->drift_variance);
    clock->covariance += symbols * clock->drift_variance;
    clock->drift_variance += symbols * 1e-20; /* oscillators wander */
}

static void clock_correct(clock_tracker* clock, double error, double variance)
{
    const double total = clock->delay_variance + variance;
    /* A click or a collision must not throw the clock off. */
    error = fmax(-fmin(3 * sqrt(total), 0.5), fmin(fmin(3 * sqrt(total), 0.5), error));
    clock->delay += error * clock->delay_variance / total;
    clock->drift += error * clock->covariance / total;
    clock->drift = fmax(-MAX_DRIFT, fmin(MAX_DRIFT, clock->drift));
    clock->drift_variance -= clock->covariance * clock->covariance / total;
    clock->covariance *= variance / total;
    clock->delay_variance *= variance / total;
}

void payload_begin(payload_reader* reader, const burst_format* format, const burst_head* head,
                   int antennas, size_t skip, size_t symbols, coopdsm_complex* const* out)
{
    reader->lock = head->lock;
    reader->lock.anchor += 2 * (int64_t)skip;
    reader->symbols = symbols;
    reader->done = 0;
    reader->energy = 0;
    reader->out = out;
    reader->scrambler = burst_scrambler(format, &head->control);
    reader->noise = 1 / head->snr;
    reader->live_antennas = 0;
    for (int antenna = 0; antenna < antennas; antenna++) {
        const bool live = head->noise[antenna] > 1e-30f;
        reader->gains[antenna] = live ? 1 / sqrtf(head->noise[antenna] * head->snr) : 0;
        reader->live_antennas += live;
    }
    const double known = HEADER_ROWS * ROW_SYMBOLS;
    reader->clock =
        (clock_tracker){.delay_variance = 1 / (3.3 * known * head->snr * antennas) + 1e-5,
                        .drift_variance = CLOCK_SPREAD * CLOCK_SPREAD};
    clock_advance(&reader->clock, (double)skip - HEAD_SYMBOLS + (known + MATCH_SYMBOLS) / 2);
}

static double next_offset(const payload_reader* reader)
{
    return reader->lock.offset + 2 * ((double)reader->done + reader->clock.delay);
}

/* Gardner's detector, on the chunk just read. It needs neither pilots nor the channel. */
static void measure_clock(payload_reader* reader, const sample_buffer* buffer, const float* signs,
                          double power)
{
    sample_buffer_match(buffer, &reader->lock, next_offset(reader) - 1, reader->gains, NULL,
                        MATCH_SYMBOLS, reader->halfway, 0);
    double sum = 0;
    for (int antenna = 0; antenna < buffer->antennas; antenna++) {
        const coopdsm_complex* symbols = reader->out[antenna] + reader->done;
        for (int k = 1; k < MATCH_SYMBOLS; k++)
            sum += crealf((symbols[k - 1] * signs[k - 1] - symbols[k] * signs[k]) *
                          conjf(reader->halfway[antenna][k]));
    }
    /* The data's own pattern is noise too, and is much the same on every antenna. */
    const double antennas = buffer->antennas;
    const double signal = fmax(power - reader->noise, 0.3);
    const double noise = reader->noise / signal;
    const double spread = 0.3 * (0.7 + (2 * noise + noise * noise) / antennas) / MATCH_SYMBOLS;
    clock_correct(&reader->clock, sum / (GARDNER_GAIN * signal * antennas * MATCH_SYMBOLS),
                  spread / (GARDNER_GAIN * GARDNER_GAIN));
}

/* Short frames end before the clocks can part by enough to matter. */
static bool clock_matters(const payload_reader* reader)
{
    const double left = (double)(reader->symbols - reader->done) - MATCH_SYMBOLS;
    const double final_variance =
        reader->clock.drift_variance * left * left + 2 * reader->clock.covariance * left;
    const double loss = (final_variance + reader->clock.delay_variance) * (2 + 1 / reader->noise);
    return left > 0 && (loss > 4e-3 || reader->symbols > 16 * (size_t)MATCH_SYMBOLS);
}

bool payload_read(payload_reader* reader, const sample_buffer* buffer)
{
    while (reader->done < reader->symbols) {
        const size_t count = MIN(reader->symbols - reader->done, (size_t)MATCH_SYMBOLS);
        const size_t padded = round_up(count, ROW_FLOATS);
        const double offset = next_offset(reader);
        if (reader->lock.anchor + (int64_t)offset + 2 * (int64_t)padded + MATCH_REACH >
            buffer->ready)
            return false;
        float signs[MATCH_SYMBOLS] = {0};
        for (size_t k = 0; k < padded; k += SIGNS_A_DRAW)
            burst_next_signs(&reader->scrambler, signs + k);
        for (size_t k = count; k < padded; k++)
            signs[k] = 0;
        sample_buffer_match(buffer, &reader->lock, offset, reader->gains, signs, padded,
                            reader->out, reader->done);
        double energy = 0;
        for (int antenna = 0; antenna < buffer->antennas; antenna++)
            energy += KERNEL(sum_power)(reader->out[antenna] + reader->done, padded);
        if (isfinite(energy)) {
            reader->energy += energy;
            if (clock_matters(reader))
                measure_clock(reader, buffer, signs, energy / MATCH_SYMBOLS / buffer->antennas);
        }
        clock_advance(&reader->clock, MATCH_SYMBOLS);
        reader->done += count;
    }
    return true;
}

int64_t payload_end(const payload_reader* reader)
{
    return reader->lock.anchor + (int64_t)next_offset(reader);
}

float payload_signal(const payload_reader* reader, int antennas)
{
    const double signal =
        reader->energy / (double)reader->symbols - (double)reader->noise * reader->live_antennas;
    return (float)fmax(0.1, fmin(signal / antennas, 1e6));
}
