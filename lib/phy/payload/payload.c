/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Each chunk goes through the matched filter at the clock's timing, the whitener, and the screen
 * for hits. On a flat channel that is all, but for the pilots of a coherent modem. Otherwise the
 * equaliser follows behind, and writes its result over the symbols that it has read.
 */
#include "phy/payload/payload.h"

#include <string.h>

/* Symbols that are matched before a chunk, for the whitener to remember. */
enum { RECALL = ROW_FLOATS, LONG_PAYLOAD = 16 * MATCH_SYMBOLS };

static size_t room_for(const burst_layout* layout)
{
    return round_up(WINDOW_PAST + layout->payload + EQUALISER_TAIL, ROW_FLOATS);
}

void payload_reader_start(payload_reader* reader, arena* memory, const burst_format* format,
                          burst_kind kind, int antennas)
{
    burst_layout largest = {0};
    size_t candidates = 0;
    for (int sender = 0; sender < COOPDSM_MAX_SENDERS; sender++) {
        burst_layout layout;
        if (!burst_layout_of(format, kind, sender, &layout))
            continue;
        largest = layout.data >= largest.data ? layout : largest;
        alphabet_start(&reader->alphabets[sender], memory, format, kind, sender);
        candidates = MAX(candidates, reader->alphabets[sender].count);
    }
    reader->format = format;
    reader->matched = signals_new(memory, antennas, RECALL, MATCH_SYMBOLS);
    reader->halfway = signals_new(memory, antennas, 0, MATCH_SYMBOLS);
    screen_start(&reader->screen, memory, antennas, room_for(&largest));
    pilot_estimator_start(&reader->pilots, memory, &largest, antennas);
    equaliser_start(&reader->equaliser, memory, antennas, reader->alphabets[0].columns, candidates);
    flattener_start(&reader->flattener, memory, antennas);
}

void payload_slot_start(const payload_reader* reader, burst_slot* slot, arena* memory,
                        const burst_layout* layout)
{
    const int antennas = reader->matched.count;
    const signals symbols = signals_new(memory, antennas, ROW_FLOATS, room_for(layout));
    memcpy(slot->symbols, symbols.at, (size_t)antennas * sizeof *slot->symbols);
    /* For DSM, one matrix. */
    const size_t columns =
        layout->columns ? layout->data * (size_t)layout->columns : (size_t)reader->format->nt;
    slot->channel = ARENA_NEW(memory, coopdsm_complex, columns * (size_t)antennas);
}

void payload_begin(payload_reader* reader, const payload_place* place, const burst_model* model,
                   burst_slot* slot)
{
    const symbol_alphabet* alphabet = &reader->alphabets[place->layout->part];
    const bool equalised = model->dispersive && place->layout->payload > 0;
    reader->model = model;
    reader->layout = *place->layout;
    reader->slot = slot;
    reader->symbols.count = reader->matched.count;
    memcpy(reader->symbols.at, slot->symbols, sizeof slot->symbols);
    reader->lock = place->lock;
    reader->lock.offset += SAMPLES_A_SYMBOL * (double)place->start;
    reader->lead = equalised ? WINDOW_PAST : 0;
    reader->count = reader->layout.payload + (equalised ? WINDOW_PAST + EQUALISER_TAIL : 0);
    reader->done = 0;
    reader->energy = 0;
    reader->scrambler = burst_scrambler(reader->format, place->control);
    const double since_head =
        (double)(place->start - place->trained) + (HEADER_ROWS * ROW_SYMBOLS + MATCH_SYMBOLS) / 2.0;
    clock_begin(&reader->clock, (double)model->snr * reader->symbols.count, since_head);

    payload_forecast forecast = model->forecast;
    forecast.energy_variance = (1 + forecast.energy_variance) * alphabet->kurtosis - 1;
    screen_begin(&reader->screen, &forecast, !equalised && place->layout->columns > 0);
    if (!equalised)
        return;
    const equaliser_setup setup = {
        alphabet,     place->layout, reader->scrambler, &model->taps,
        model->noise, model->phases, &model->sent,      place->start - place->trained};
    equaliser_begin(&reader->equaliser, &setup);
    flattener_begin(&reader->flattener, model->snr);
}

/* Of a symbol that is read, from the anchor. */
static double offset_of(const payload_reader* reader, size_t symbol)
{
    return reader->lock.offset +
           SAMPLES_A_SYMBOL * ((double)symbol - (double)reader->lead + reader->clock.value);
}

/* Measuring takes as long as reading, and every other chunk tells enough. */
static bool follows_clock(const payload_reader* reader)
{
    const double left = (double)(reader->count - reader->done) - MATCH_SYMBOLS;
    return left > 0 && reader->done / MATCH_SYMBOLS % 2 == 0 &&
           (reader->count > LONG_PAYLOAD ||
            clock_matters(&reader->clock, left, reader->model->snr));
}

static void measure_clock(payload_reader* reader, const sample_buffer* buffer, const signals* chunk,
                          double energy)
{
    const float* kept = reader->screen.kept + reader->done;
    int clean = 0;
    for (size_t k = 0; k < MATCH_SYMBOLS; k++)
        clean += kept[k] >= 1;
    sample_buffer_match(buffer, &reader->lock,
                        offset_of(reader, reader->done) - SAMPLES_A_SYMBOL / 2.0, MATCH_SYMBOLS,
                        &reader->matched);
    whitener_apply(&reader->model->whitener, &reader->matched, MATCH_SYMBOLS, &reader->halfway);
    const double snr = fmax(energy / (MAX(clean, 1) * chunk->count) - 1, 0.3 * reader->model->snr);
    clock_measure(&reader->clock, chunk, &reader->halfway, kept, snr);
}

/* Also gives the signal about unit power. */
static void descramble(payload_reader* reader, const signals* chunk, size_t count)
{
    float signs[MATCH_SYMBOLS];
    const float gain = 1 / sqrtf(reader->model->snr);
    for (size_t done = 0; done < count; done += SIGNS_A_DRAW) {
        burst_next_signs(&reader->scrambler, signs + done);
        for (size_t k = done; k < done + SIGNS_A_DRAW; k++)
            signs[k] *= gain;
    }
    signals_weigh(chunk, signs, count, chunk);
}

static void equalise(payload_reader* reader, size_t arrived)
{
    burst_equaliser* equaliser = &reader->equaliser;
    while (!equaliser->finished && equaliser_needs(equaliser) <= arrived) {
        equaliser_run(equaliser, &reader->symbols, &reader->screen);
        flattener_write(&reader->flattener, equaliser, &reader->symbols, reader->slot->channel);
        clock_correct(&reader->clock, -equaliser->lateness, equaliser->lateness_variance);
        equaliser_next(equaliser);
    }
}

static void read_chunk(payload_reader* reader, const sample_buffer* buffer, size_t count)
{
    const whitening_filter* whitener = &reader->model->whitener;
    const size_t padded = round_up(count, ROW_FLOATS);
    const size_t recall = whitener->order ? RECALL : 0;
    const signals matched = signals_from(&reader->matched, -(ptrdiff_t)recall);
    const signals chunk = signals_from(&reader->symbols, (ptrdiff_t)reader->done);
    sample_buffer_match(buffer, &reader->lock,
                        offset_of(reader, reader->done) - SAMPLES_A_SYMBOL * (double)recall,
                        recall + padded, &matched);
    whitener_apply(whitener, &reader->matched, padded, &chunk);
    const double energy = screen_examine(&reader->screen, &chunk, count);
    reader->energy += energy;
    if (reader->lead) {
        equalise(reader, reader->done + count);
        return;
    }
    if (follows_clock(reader))
        measure_clock(reader, buffer, &chunk, energy);
    descramble(reader, &chunk, count);
}

/* A coherent detector must know that the symbols of a hit came through R^-1/2 H. */
static void weigh_channel(const payload_reader* reader, coopdsm_observation* observation)
{
    const burst_layout* layout = &reader->layout;
    const size_t row_bytes = (size_t)layout->columns * sizeof(coopdsm_complex);
    const size_t entries = (size_t)reader->symbols.count * (size_t)layout->columns;
    coopdsm_complex* channel = reader->slot->channel;
    for (; observation->channel_count < layout->data; observation->channel_count++)
        memcpy(channel + observation->channel_count * entries, channel, entries * sizeof *channel);
    for (size_t i = 0; i < reader->screen.count; i++) {
        const hit_span* hit = &reader->screen.hits[i];
        matrix weight, h;
        screen_weight(&reader->screen, i, &weight);
        matrix_set_diagonal(&h, weight.rows, layout->columns, 0);
        for (size_t k = hit->start; k < hit->start + hit->count; k++) {
            if (burst_pilot_column(layout, k) >= 0)
                continue;
            coopdsm_complex* at = channel + (k - (k / PILOT_PERIOD + 1) * PILOT_SYMBOLS) * entries;
            for (int a = 0; a < h.rows; a++)
                memcpy(h.at[a], at + a * h.columns, row_bytes);
            matrix_multiply(&weight, &h, &h);
            for (int a = 0; a < h.rows; a++)
                memcpy(at + a * h.columns, h.at[a], row_bytes);
        }
    }
}

/*
 * DSM needs no channel, but a receiver that learns it from the payload can start from the head's.
 */
static void offer_channel(const payload_reader* reader, const matrix* channel, float gain,
                          coopdsm_observation* observation)
{
    for (int a = 0; a < channel->rows; a++)
        scale_samples(channel->at[a], gain, (size_t)channel->columns,
                      reader->slot->channel + a * channel->columns);
    observation->channel = reader->slot->channel;
    observation->channel_count = 1;
    observation->pilot_symbols = reader->model->pilot_symbols;
}

static void finish_flat(payload_reader* reader, coopdsm_observation* observation)
{
    const burst_layout* layout = &reader->layout;
    const payload_screen* screen = &reader->screen;
    const int antennas = reader->symbols.count;
    observation->noise = 1 / reader->model->snr;
    screen_weigh(screen, &reader->symbols, 0, layout->payload, layout->columns ? 1 : 2);
    if (layout->columns) {
        pilots_estimate(&reader->pilots, layout, antennas, reader->symbols.at,
                        screen->count ? screen->kept : NULL, reader->slot->channel, observation);
        if (screen->count)
            weigh_channel(reader, observation);
    } else if (layout->data > screen->hit_symbols) {
        offer_channel(reader, &reader->model->channel, sqrtf(observation->noise), observation);
        const double clean = (double)(layout->data - screen->hit_symbols) * antennas;
        observation->signal =
            (float)fmax(0.1, fmin((reader->energy / clean - 1) * observation->noise, 1e6));
    }
}

bool payload_read(payload_reader* reader, const sample_buffer* buffer)
{
    while (reader->done < reader->count) {
        const size_t count = MIN(reader->count - reader->done, (size_t)MATCH_SYMBOLS);
        const double end = offset_of(reader, reader->done + round_up(count, ROW_FLOATS));
        if (reader->lock.anchor + (int64_t)end + MATCH_REACH > buffer->ready)
            return false;
        read_chunk(reader, buffer, count);
        clock_advance(&reader->clock, MATCH_SYMBOLS);
        reader->done += count;
    }
    burst_slot* slot = reader->slot;
    slot->observation =
        (coopdsm_observation){.antennas = (const coopdsm_complex* const*)slot->symbols};
    slot->layout = reader->layout;
    slot->antennas = reader->symbols.count;
    slot->nt = reader->format->nt;
    slot->has_plain_noise = !reader->lead && reader->screen.count == 0;
    if (!reader->lead) {
        finish_flat(reader, &slot->observation);
        return true;
    }
    flattener_finish(&reader->flattener, &slot->observation);
    if (reader->layout.columns) {
        slot->observation.channel = slot->channel;
        slot->observation.channel_count = reader->layout.data;
    } else {
        offer_channel(reader, &reader->flattener.opening, 1, &slot->observation);
    }
    return true;
}

int64_t payload_end(const payload_reader* reader)
{
    return reader->lock.anchor + (int64_t)offset_of(reader, reader->lead + reader->layout.payload);
}

float payload_hit_fraction(const payload_reader* reader)
{
    return reader->count ? (float)reader->screen.hit_symbols / (float)reader->count : 0;
}
