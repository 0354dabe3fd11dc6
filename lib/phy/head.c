/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/head.h"

#include <string.h>

/* Of the signal: what the filters' own errors amount to. It bounds the SNR that is reported. */
static const float NOISE_FLOOR = 2e-4f;

void head_reader_start(head_reader* reader, arena* memory, const burst_format* format, int antennas)
{
    reader->format = format;
    reader->antennas = antennas;
    reader->groups = MIN(format->nt, PORTS);
    word_decoder_start(&reader->decoder);
    for (int antenna = 0; antenna < antennas; antenna++)
        reader->symbols[antenna] = ARENA_NEW(memory, coopdsm_complex, HEAD_SYMBOLS);
    const int chirp_rows = PREAMBLE_ROWS / PORTS;
    for (int row = 0; row < HEAD_ROWS; row++) {
        const bool chirp = row < PREAMBLE_ROWS;
        const int port = chirp ? row / chirp_rows : row_port(row - PREAMBLE_ROWS);
        reader->starts[row] = chirp ? CHIRP_STARTS[port] + row % chirp_rows * ROW_SYMBOLS
                                    : row_start(row - PREAMBLE_ROWS);
        reader->row_groups[row] = port % reader->groups;
    }
}

/* Writes each antenna's power before the scaling. */
static void match_head(head_reader* reader, const sample_buffer* buffer, const burst_lock* lock,
                       float* powers)
{
    static const float ones[COOPDSM_MAX_NR] = {1, 1, 1, 1, 1, 1, 1, 1};
    for (size_t done = 0; done < HEAD_SYMBOLS; done += MATCH_SYMBOLS)
        sample_buffer_match(buffer, lock, lock->offset + 2 * (double)done, ones, NULL,
                            MIN(HEAD_SYMBOLS - done, (size_t)MATCH_SYMBOLS), reader->symbols, done);
    for (int antenna = 0; antenna < reader->antennas; antenna++) {
        float* parts = (float*)reader->symbols[antenna];
        powers[antenna] = KERNEL(sum_power)(reader->symbols[antenna], HEAD_SYMBOLS) / HEAD_SYMBOLS;
        const float scale = 1 / sqrtf(powers[antenna] + 1e-30f);
        for (int i = 0; i < 2 * HEAD_SYMBOLS; i++)
            parts[i] *= scale;
    }
}

/* Symbols from the middle of the head to the middle of a row. */
static float row_time(const head_reader* reader, int row)
{
    return (float)reader->starts[row] + (float)(ROW_SYMBOLS - HEAD_SYMBOLS) / 2;
}

/* One step of Newton's method on the power of the sums, in radians a symbol. */
static float carrier_step(const head_reader* reader)
{
    float slope = 0;
    float bend = 0;
    for (int antenna = 0; antenna < reader->antennas; antenna++) {
        coopdsm_complex moments[PORTS][3] = {0};
        for (int row = 0; row < HEAD_ROWS; row++) {
            const float t = row_time(reader, row);
            const coopdsm_complex sum = reader->sums[antenna][row] * reader->phasors[row];
            coopdsm_complex* moment = moments[reader->row_groups[row]];
            moment[0] += sum;
            moment[1] += sum * t;
            moment[2] += sum * (t * t);
        }
        for (int group = 0; group < reader->groups; group++) {
            const coopdsm_complex* moment = moments[group];
            slope += cimagf(conjf(moment[0]) * moment[1]);
            bend += crealf(conjf(moment[0]) * moment[2]) - power_of(moment[1]);
        }
    }
    const float limit = 2.0f / HEAD_SYMBOLS;
    return bend > 0 ? fmaxf(-limit, fminf(limit, slope / bend)) : 0;
}

/* Fits the channel and the carrier to the symbols that are not zero in `known`. */
static void fit(head_reader* reader, const coopdsm_complex* known, int known_a_row, float* radians)
{
    correlate_rows_kernel* correlate = KERNEL(correlate_rows);
    for (int antenna = 0; antenna < reader->antennas; antenna++)
        correlate(reader->symbols[antenna], known, reader->starts, HEAD_ROWS,
                  reader->sums[antenna]);
    *radians += carrier_step(reader);

    float counts[PORTS] = {0};
    for (int row = 0; row < HEAD_ROWS; row++) {
        const float angle = *radians * row_time(reader, row);
        reader->phasors[row] = complex_of(cosf(angle), -sinf(angle));
        counts[reader->row_groups[row]] += (float)(row < PREAMBLE_ROWS ? ROW_SYMBOLS : known_a_row);
    }
    memset(reader->channel, 0, sizeof reader->channel);
    for (int antenna = 0; antenna < reader->antennas; antenna++) {
        coopdsm_complex* channel = reader->channel[antenna];
        for (int row = 0; row < HEAD_ROWS; row++)
            channel[reader->row_groups[row]] += reader->sums[antenna][row] * reader->phasors[row];
        for (int group = 0; group < reader->groups; group++)
            channel[group] *= 1 / counts[group];
    }
}

/* What takes a row's symbols back to those sent, times the channel's power. */
static coopdsm_complex row_weight(const head_reader* reader, int antenna, int row)
{
    return conjf(reader->channel[antenna][reader->row_groups[row]]) * reader->phasors[row];
}

static bool decode_control(head_reader* reader, burst_control* control)
{
    enum { ROW_CONTROL = ROW_SYMBOLS - ROW_IDENTITY };
    float llrs[WORD_CODED_BITS];
    for (int row = 0; row < HEADER_ROWS; row++) {
        float sums[ROW_CONTROL] = {0};
        for (int antenna = 0; antenna < reader->antennas; antenna++) {
            const coopdsm_complex weight = row_weight(reader, antenna, PREAMBLE_ROWS + row);
            const coopdsm_complex* symbols = reader->symbols[antenna] + control_position(row);
            for (int k = 0; k < ROW_CONTROL; k++)
                sums[k] += crealf(symbols[k] * weight);
        }
        for (int k = 0, bit = row; k < ROW_CONTROL; k++, bit += HEADER_ROWS)
            llrs[bit] = sums[k] * (float)(1 - 2 * reader->format->whitening[bit]);
    }
    return control_decode(&reader->decoder, llrs, reader->format->version,
                          &reader->format->identity, control);
}

/*
 * What sampling late by one symbol would add to a row, to first order, less the part that looks
 * like the row itself. Returns its energy.
 */
static float row_slopes(const coopdsm_complex* symbols, coopdsm_complex* slopes)
{
    /* The raised cosine's derivative one, two and three symbols from its peak. */
    static const float derivative[3] = {-0.890f, 0.306f, -0.097f};
    coopdsm_complex padded[ROW_SYMBOLS + 6] = {0};
    memcpy(padded + 3, symbols, ROW_SYMBOLS * sizeof *symbols);
    coopdsm_complex along = 0;
    for (int k = 0; k < ROW_SYMBOLS; k++) {
        const coopdsm_complex* at = padded + 3 + k;
        slopes[k] = (at[-1] - at[1]) * derivative[0] + (at[-2] - at[2]) * derivative[1] +
                    (at[-3] - at[3]) * derivative[2];
        along += slopes[k] * conjf(*at);
    }
    for (int k = 0; k < ROW_SYMBOLS; k++)
        slopes[k] -= along * symbols[k] * (1.0f / ROW_SYMBOLS);
    return KERNEL(sum_power)(slopes, ROW_SYMBOLS) + 1e-9f;
}

/*
 * Noise is what a row leaves after its own gain and timing are fitted, so neither a moving channel
 * nor an error in the lock counts as noise.
 */
static void measure(const head_reader* reader, const coopdsm_complex* known, const float* powers,
                    burst_head* head)
{
    coopdsm_complex slopes[HEAD_SYMBOLS];
    float energies[HEADER_ROWS];
    for (int row = 0; row < HEADER_ROWS; row++)
        energies[row] = row_slopes(known + row_start(row), slopes + row_start(row));

    correlate_rows_kernel* correlate = KERNEL(correlate_rows);
    float lateness = 0;
    float certainty = 1e-30f;
    float strongest = 0;
    head->snr = 0;
    for (int antenna = 0; antenna < reader->antennas; antenna++) {
        const coopdsm_complex* symbols = reader->symbols[antenna];
        coopdsm_complex sums[HEADER_ROWS];
        correlate(symbols, slopes, reader->starts + PREAMBLE_ROWS, HEADER_ROWS, sums);
        const float total =
            KERNEL(sum_power)(symbols + PREAMBLE_SYMBOLS, HEADER_ROWS * ROW_SYMBOLS);
        float left = total;
        for (int row = 0; row < HEADER_ROWS; row++) {
            const coopdsm_complex weight = row_weight(reader, antenna, PREAMBLE_ROWS + row);
            lateness += crealf(weight * sums[row]);
            certainty += power_of(weight) * energies[row];
            left -= power_of(reader->sums[antenna][PREAMBLE_ROWS + row]) / ROW_SYMBOLS +
                    power_of(sums[row]) / energies[row];
        }
        const float noise = fmaxf(left / (HEADER_ROWS * (ROW_SYMBOLS - 2)), NOISE_FLOOR);
        head->noise[antenna] = noise * powers[antenna];
        strongest = fmaxf(strongest, (1 - noise) * powers[antenna]);
        const float snr = total / (HEADER_ROWS * ROW_SYMBOLS) / noise - 1;
        head->antenna_snr[antenna] = fmaxf(snr, 0.001f);
        head->snr += snr / (float)reader->antennas;
    }
    /* On cables, an antenna may carry nothing at all until the payload. */
    for (int antenna = 0; antenna < reader->antennas; antenna++)
        head->noise[antenna] = fmaxf(head->noise[antenna], NOISE_FLOOR * strongest);
    head->snr = fmaxf(head->snr, 0.01f);
    head->lock.offset -= 2 * fmaxf(-0.3f, fminf(0.3f, lateness / certainty));
}

static float transmit_correlation(const head_reader* reader)
{
    float most = NAN;
    for (int i = 0; i < reader->groups && reader->antennas > 1; i++)
        for (int j = 0; j < i; j++) {
            coopdsm_complex product = 0;
            float powers[2] = {1e-15f, 1e-15f};
            for (int antenna = 0; antenna < reader->antennas; antenna++) {
                const coopdsm_complex* row = reader->channel[antenna];
                product += conjf(row[i]) * row[j];
                powers[0] += power_of(row[i]);
                powers[1] += power_of(row[j]);
            }
            most = fmaxf(most, sqrtf(power_of(product) / (powers[0] * powers[1])));
        }
    return most;
}

bool head_read(head_reader* reader, const sample_buffer* buffer, const burst_lock* rough,
               burst_head* head)
{
    float powers[COOPDSM_MAX_NR];
    match_head(reader, buffer, rough, powers);
    for (int row = 0; row < HEAD_ROWS; row++)
        reader->phasors[row] = 1;
    float radians = 0;
    fit(reader, reader->format->known, ROW_IDENTITY, &radians);
    if (!decode_control(reader, &head->control))
        return false;

    coopdsm_complex known[HEAD_SYMBOLS];
    burst_head_symbols(reader->format, &head->control, known);
    fit(reader, known, ROW_SYMBOLS, &radians);
    head->lock = *rough;
    head->lock.carrier += radians / (2 * M_PI);
    measure(reader, known, powers, head);
    head->transmit_correlation = transmit_correlation(reader);
    return true;
}
