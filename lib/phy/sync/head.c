/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * On a flat channel a head is y_a[k] = h_ag s[k] e^(j w k) + noise, for the symbols k that transmit
 * antenna g sends. The chirps and the identity give h and w, maximal-ratio combining gives the
 * control word, and then all 704 symbols give w and the timing again. Each of those is one Newton
 * step on the likelihood. If the word does not hold, a rake receiver gathers the echoes as well.
 *
 * A word of the map is read in the same way, with the end of the header before it in place of the
 * chirps. So it has as many known symbols as the control word, and is as sensitive.
 */
#include "phy/sync/head.h"

#include "phy/interference/normaliser.h"

#include <string.h>

/* Symbols around the head that are read, and that the rake fits. */
enum {
    MARGIN = 2 * ROW_FLOATS,
    RAKE_MARGIN = ROW_FLOATS,
    RAKE_SYMBOLS = HEAD_SYMBOLS + 3 * ROW_FLOATS
};

/*
 * A step in time of less than this many symbols lands on the peak. After a larger one, another
 * follows.
 */
static const float SMALL_STEP = 0.1f;
enum { MOST_STEPS = 3 };

_Static_assert((int)ROW_SYMBOLS == (int)ROW_FLOATS,
               "the kernels take a row of the head as one of theirs");

/* Says where the rows lie and what is known of them. `known` has zeros for the word. */
static void set_rows(head_reader* reader, const coopdsm_complex* known, bool follows_header)
{
    const signals sent = signals_from(&reader->identity.sent, RAKE_MARGIN);
    signals_clear(&sent, 0, HEAD_SYMBOLS);
    reader->follows_header = follows_header;
    for (int row = 0; row < HEAD_ROWS; row++) {
        const bool is_earlier = follows_header && row < PREAMBLE_ROWS;
        const int as_row = is_earlier ? row + HEADER_ROWS : row;
        const int start = head_row_start(as_row) - is_earlier * HEADER_SYMBOLS;
        reader->starts[row] = start;
        reader->row_groups[row] = head_row_port(as_row) % reader->groups;
        memcpy(sent.at[reader->row_groups[row]] + start, known + start,
               ROW_SYMBOLS * sizeof *known);
    }
}

void head_reader_start(head_reader* reader, arena* memory, const burst_format* format, int antennas)
{
    reader->format = format;
    reader->antennas = antennas;
    reader->groups = MIN(format->nt, PORTS);
    word_decoder_start(&reader->decoder);
    reader->symbols = signals_new(memory, antennas, MARGIN, HEAD_SYMBOLS + MARGIN);
    const signals sent =
        signals_new(memory, reader->groups, 2 * (size_t)MARGIN, RAKE_SYMBOLS + MARGIN);
    float* ones = ARENA_NEW(memory, float, RAKE_SYMBOLS);
    const signals residual = signals_new(memory, antennas, 0, RAKE_SYMBOLS);
    if (memory->exhausted)
        return;
    reader->identity = (tap_data){signals_from(&reader->symbols, -RAKE_MARGIN),
                                  signals_from(&sent, -RAKE_MARGIN), ones, RAKE_SYMBOLS, residual};
    for (int k = 0; k < RAKE_SYMBOLS; k++)
        ones[k] = 1;
    set_rows(reader, format->known, false);
}

/* Gives every antenna unit power. */
static void match_head(head_reader* reader, const sample_buffer* buffer, const burst_lock* lock)
{
    enum { COUNT = HEAD_SYMBOLS + 2 * MARGIN };
    const signals all = signals_from(&reader->symbols, -MARGIN);
    row_energies energies;
    sample_buffer_match_roughly(buffer, lock, lock->offset - SAMPLES_A_SYMBOL * MARGIN, COUNT,
                                &all);
    normalise(&all, COUNT, &energies);
    for (int antenna = 0; antenna < reader->antennas; antenna++) {
        float energy = 1e-30f;
        for (int row = 0; row < COUNT / ROW_FLOATS; row++)
            energy += energies.at[antenna][row];
        scale_samples(all.at[antenna], sqrtf(COUNT / energy), COUNT, all.at[antenna]);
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
        correlate(reader->symbols.at[antenna], known, reader->starts, HEAD_ROWS,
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

enum { ROW_CONTROL = ROW_SYMBOLS - ROW_IDENTITY };

/* sums[row][k] is the soft value of the word's symbol k in that row. */
static void sums_to_llrs(const burst_format* format, float sums[HEADER_ROWS][ROW_CONTROL],
                         float* llrs)
{
    for (int bit = 0; bit < WORD_CODED_BITS; bit++)
        llrs[bit] =
            sums[bit % HEADER_ROWS][bit / HEADER_ROWS] * (float)(1 - 2 * format->whitening[bit]);
}

static void combine_row(const coopdsm_complex* symbols, coopdsm_complex weight, float* sums)
{
    for (int k = 0; k < ROW_CONTROL; k++)
        sums[k] += crealf(symbols[k] * weight);
}

static void read_flat(head_reader* reader, float llrs[WORD_CODED_BITS])
{
    float sums[HEADER_ROWS][ROW_CONTROL] = {0};
    for (int row = 0; row < HEADER_ROWS; row++)
        for (int antenna = 0; antenna < reader->antennas; antenna++)
            combine_row(reader->symbols.at[antenna] + control_position(row),
                        row_weight(reader, antenna, PREAMBLE_ROWS + row), sums[row]);
    sums_to_llrs(reader->format, sums, llrs);
}

/* The residual has lost the echoes of the known symbols, and holds the control word's. */
static void read_with_rake(head_reader* reader, float llrs[WORD_CODED_BITS])
{
    taps_clear(&reader->taps, reader->antennas, reader->groups);
    taps_fit(&reader->taps, &reader->identity);
    float sums[HEADER_ROWS][ROW_CONTROL] = {0};
    for (int i = 0; i < TAP_LAGS; i++) {
        const tap_lag* lag = &reader->taps.lags[i];
        for (int row = 0; row < HEADER_ROWS && lag->profile > 0; row++)
            for (int antenna = 0; antenna < reader->antennas; antenna++)
                combine_row(reader->identity.residual.at[antenna] + RAKE_MARGIN +
                                control_position(row) + EARLIEST_LAG + i,
                            conjf(lag->gains[antenna][reader->row_groups[PREAMBLE_ROWS + row]]),
                            sums[row]);
    }
    sums_to_llrs(reader->format, sums, llrs);
}

/* What sampling late by one symbol would add to a row, to first order. */
static void row_slopes(const coopdsm_complex* symbols, coopdsm_complex* slopes)
{
    enum { REACH = 2 * COUNT_OF(PULSE_SLOPES) };
    float padded[2 * (ROW_SYMBOLS + REACH)] = {0};
    memcpy(padded + REACH, symbols, ROW_SYMBOLS * sizeof *symbols);
    float* parts = (float*)slopes;
    for (int i = 0; i < 2 * ROW_SYMBOLS; i++) {
        const float* at = padded + REACH + i;
        parts[i] = (at[-2] - at[2]) * PULSE_SLOPES[0] + (at[-4] - at[4]) * PULSE_SLOPES[1] +
                   (at[-6] - at[6]) * PULSE_SLOPES[2];
    }
}

/* In symbols. The part of a slope that looks like its row is no sign of it. */
static float lateness(const head_reader* reader, const coopdsm_complex* known)
{
    coopdsm_complex slopes[HEAD_SYMBOLS], along[HEADER_ROWS];
    float energies[HEADER_ROWS];
    const int* starts = reader->starts + PREAMBLE_ROWS;
    for (int row = 0; row < HEADER_ROWS; row++)
        row_slopes(known + row_start(row), slopes + row_start(row));
    KERNEL(remove_rows)(slopes, known, starts, HEADER_ROWS, along);
    KERNEL(row_powers)(slopes + PREAMBLE_SYMBOLS, HEADER_SYMBOLS, energies);
    float match = 0;
    float certainty = 1e-30f;
    for (int antenna = 0; antenna < reader->antennas; antenna++) {
        coopdsm_complex sums[HEADER_ROWS];
        KERNEL(correlate_rows)(reader->symbols.at[antenna], slopes, starts, HEADER_ROWS, sums);
        for (int row = 0; row < HEADER_ROWS; row++) {
            const coopdsm_complex weight = row_weight(reader, antenna, PREAMBLE_ROWS + row);
            match += crealf(weight * sums[row]);
            certainty += power_of(weight) * energies[row];
        }
    }
    return fmaxf(-0.3f, fminf(0.3f, match / certainty));
}

static void fit_afresh(head_reader* reader, const sample_buffer* buffer, const burst_lock* lock,
                       const coopdsm_complex* known, int known_a_row, float* radians)
{
    match_head(reader, buffer, lock);
    for (int row = 0; row < HEAD_ROWS; row++)
        reader->phasors[row] = 1;
    *radians = 0;
    fit(reader, known, known_a_row, radians);
}

static bool read_control(head_reader* reader, burst_control* control)
{
    const burst_format* format = reader->format;
    float llrs[WORD_CODED_BITS];
    read_flat(reader, llrs);
    if (control_decode(&reader->decoder, llrs, format->version, &format->identity, control))
        return true;
    read_with_rake(reader, llrs);
    return control_decode(&reader->decoder, llrs, format->version, &format->identity, control);
}

bool head_read(head_reader* reader, const sample_buffer* buffer, const burst_lock* rough,
               burst_head* head, coopdsm_complex sent[HEAD_SYMBOLS])
{
    if (reader->follows_header)
        set_rows(reader, reader->format->known, false);
    float radians;
    fit_afresh(reader, buffer, rough, reader->format->known, ROW_IDENTITY, &radians);
    burst_control control;
    if (!read_control(reader, &control))
        return false;

    burst_head_symbols(reader->format, &control, sent);
    fit(reader, sent, ROW_SYMBOLS, &radians);
    *head = (burst_head){.control = control, .lock = *rough, .inverted = rough->inverted};
    for (int step = 1;; step++) {
        const float late = lateness(reader, sent);
        head->lock.carrier += radians / (2 * M_PI);
        head->lock.offset -= SAMPLES_A_SYMBOL * late;
        if (step == MOST_STEPS || fabsf(late) < SMALL_STEP)
            return true;
        fit_afresh(reader, buffer, &head->lock, sent, ROW_SYMBOLS, &radians);
    }
}

/* A word by itself has no CRC, so the better match chooses between the two receivers. */
static uint64_t read_word(head_reader* reader, bool has_echoes)
{
    float llrs[WORD_CODED_BITS];
    float flat_match, rake_match;
    read_flat(reader, llrs);
    const uint64_t flat = word_decode(&reader->decoder, llrs, &flat_match);
    if (!has_echoes)
        return flat;
    read_with_rake(reader, llrs);
    const uint64_t raked = word_decode(&reader->decoder, llrs, &rake_match);
    return rake_match > flat_match ? raked : flat;
}

uint64_t head_read_word(head_reader* reader, const sample_buffer* buffer, bool has_echoes,
                        burst_lock* lock, coopdsm_complex sent[HEAD_SYMBOLS])
{
    coopdsm_complex known[HEAD_SYMBOLS];
    memcpy(known, reader->format->known, sizeof known);
    memcpy(known, sent + HEADER_SYMBOLS, PREAMBLE_SYMBOLS * sizeof *known);
    set_rows(reader, known, true);
    lock->anchor += SAMPLES_A_SYMBOL * HEADER_SYMBOLS;
    float radians;
    fit_afresh(reader, buffer, lock, known, ROW_IDENTITY, &radians);
    const uint64_t word = read_word(reader, has_echoes);

    burst_word_symbols(reader->format, word, sent);
    memcpy(sent, known, PREAMBLE_SYMBOLS * sizeof *sent);
    fit(reader, sent, ROW_SYMBOLS, &radians);
    lock->offset -= SAMPLES_A_SYMBOL * lateness(reader, sent);
    return word;
}
