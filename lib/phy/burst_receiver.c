/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The stages in order; docs/burst-receiver.md describes them. */
#include "phy/burst_receiver.h"

#include "phy/payload/payload.h"
#include "phy/sync/acquire.h"
#include "phy/sync/head.h"
#include "phy/sync/search.h"
#include "phy/sync/timetable.h"
#include "phy/volk_warm_up.h"

#include <string.h>

_Static_assert((int)RECEIVER_BLOCK == (int)INPUT_BLOCK, "samples become ready a block at a time");
_Static_assert(RECEIVER_LAG >= SEARCH_WINDOW + HEAD_REACH + 2 * INPUT_BLOCK,
               "a window of the search, a head, and the block that excision holds back");

/* How far above the threshold a preamble must be for its identity to be worth decoding. */
static const float CLEAR_PREAMBLE = 30;
/*
 * The looks that cover a peak's carriers, as steps of ACQUIRE_LAGS. A side band has the first
 * three.
 */
static const int LOOKS[] = {0, 1, -1, 2, -2};
enum { SIDE_LOOKS = 3, PLACES_A_LOOK = 2 };
/* A payload is read as it arrives: a chunk, its filters' reach, and the blocks that are not ready.
 */
enum { PAYLOAD_KEPT = SAMPLES_A_SYMBOL * MATCH_SYMBOLS + 4 * INPUT_BLOCK };

struct burst_receiver {
    sample_buffer buffer;
    burst_acquirer acquirer;
    const burst_format* format;
    burst_search search;
    head_reader head_reader;
    burst_trainer trainer;
    payload_reader payload;

    enum { SEARCHING, AWAITING_MAP, AWAITING_SECOND_HEAD, READING } state;
    burst_slot* slot;
    burst_timetable timetable;
    bool
        expects_head; /* at `expected`, and the samples before that are searched only if it fails */
    burst_lock expected;

    /* The latest burst. */
    burst_head head;
    burst_layout layout;
    bool has_second_head; /* both users' heads arrived, and `head` is the first user's */
    burst_head second_head;
    coopdsm_complex sent[2][HEAD_SYMBOLS];
    burst_identity stranger;
    int words_read; /* of its map, the last of them at `word_lock` */
    burst_lock word_lock;
    uint64_t words[MOST_MAP_WORDS];

    band_survey survey;
    int64_t surveyed;        /* the position up to which survey.blanked counts */
    int64_t surveyed_clicks; /* before that */
};

burst_receiver* burst_receiver_create(arena* memory, const burst_format* format, burst_kind kind,
                                      int antennas)
{
    volk_warm_up();
    memory->exhausted |= !fft_prepare();
    burst_receiver* receiver = ARENA_NEW(memory, burst_receiver, 1);
    if (!receiver)
        return NULL;
    receiver->format = format;
    sample_buffer_start(&receiver->buffer, memory, antennas, format->nt);
    search_start(&receiver->search, memory, format, antennas);
    acquirer_start(&receiver->acquirer, memory, format, antennas);
    head_reader_start(&receiver->head_reader, memory, format, antennas);
    trainer_start(&receiver->trainer, memory, format, antennas);
    payload_reader_start(&receiver->payload, memory, format, kind, antennas);
    return receiver;
}

void burst_receiver_keep_timetable(burst_receiver* receiver, int senders)
{
    receiver->timetable.senders = senders;
}

void burst_slot_start(burst_slot* slot, arena* memory, const burst_receiver* receiver,
                      burst_kind kind, int sender)
{
    burst_layout layout;
    burst_layout_of(receiver->format, kind, sender, &layout);
    payload_slot_start(&receiver->payload, slot, memory, &layout);
}

/* Symbols from the start of the head that was heard to the payload. */
static size_t symbols_to_payload(const burst_receiver* receiver)
{
    const bool second_of_two = receiver->layout.heads == 2 && receiver->head.control.sender != 0;
    return second_of_two ? HEAD_SYMBOLS : burst_payload_start(&receiver->layout);
}

static known_heads one_head(const burst_receiver* receiver, const burst_head* head,
                            const coopdsm_complex* sent)
{
    const int senders = receiver->layout.heads;
    return (known_heads){.lock = head->lock,
                         .count = 1,
                         .first_column = senders == 2 ? head->control.sender : 0,
                         .columns = senders * receiver->format->nt,
                         .sent = {sent}};
}

static bool read_head(burst_receiver* receiver, const burst_lock* lock)
{
    burst_head* head = &receiver->head;
    if (!head_read(&receiver->head_reader, &receiver->buffer, lock, head, receiver->sent[0]) ||
        !burst_layout_for(receiver->format, &head->control, &receiver->layout))
        return false;
    const known_heads heads = one_head(receiver, head, receiver->sent[0]);
    train(&receiver->trainer, &receiver->buffer, &heads, head);
    return true;
}

static void adopt_head(burst_receiver* receiver, const burst_lock* lock)
{
    const burst_head* head = &receiver->head;
    receiver->expects_head = timetable_note(&receiver->timetable, head, &receiver->expected);
    receiver->has_second_head = false;
    const size_t samples =
        SAMPLES_A_SYMBOL * (symbols_to_payload(receiver) + receiver->layout.payload);
    search_note_sender(&receiver->search, &head->lock);
    /* Early by as much as the clocks may part, so that no burst hides the next. */
    search_resume_at(&receiver->search, lock->anchor + (int64_t)(samples - samples / 10000));
}

/* Returns whether there is such a look. */
static bool look(burst_receiver* receiver, const search_peak* peak, size_t index)
{
    if (index >= (peak->lock.carrier != 0 ? SIDE_LOOKS : COUNT_OF(LOOKS)))
        return false;
    acquirer_look(&receiver->acquirer, &receiver->buffer, &peak->lock, LOOKS[index] * ACQUIRE_LAGS);
    return true;
}

static bool find_head(burst_receiver* receiver, const search_peak* peak)
{
    burst_lock lock;
    for (size_t index = 0; look(receiver, peak, index); index++)
        for (int place = 0; place < PLACES_A_LOOK && acquirer_next(&receiver->acquirer, &lock);
             place++)
            if (read_head(receiver, &lock)) {
                adopt_head(receiver, &lock);
                return true;
            }
    return false;
}

static bool find_identity(burst_receiver* receiver, const search_peak* peak)
{
    for (size_t index = 0; look(receiver, peak, index); index++)
        if (acquire_identity(&receiver->acquirer, &receiver->head_reader.decoder,
                             &receiver->stranger))
            return true;
    return false;
}

static burst_event begin_map(burst_receiver* receiver)
{
    if (receiver->layout.words == 0)
        return HEARD_HEAD;
    receiver->state = AWAITING_MAP;
    receiver->words_read = 0;
    receiver->word_lock = receiver->head.lock;
    memcpy(receiver->sent[1], receiver->sent[0], sizeof receiver->sent[0]);
    return HEARD_NOTHING;
}

static burst_event read_map(burst_receiver* receiver)
{
    const burst_format* format = receiver->format;
    burst_lock* lock = &receiver->word_lock;
    while (receiver->words_read < receiver->layout.words) {
        if (lock->anchor + SAMPLES_A_SYMBOL * HEADER_SYMBOLS + HEAD_REACH > receiver->buffer.ready)
            return HEARD_NOTHING;
        receiver->words[receiver->words_read++] =
            head_read_word(&receiver->head_reader, &receiver->buffer,
                           receiver->head.delay_spread > 0, lock, receiver->sent[1]);
    }
    receiver->state = SEARCHING;
    return map_from_words(format->version, &format->identity, receiver->words,
                          &receiver->head.control)
               ? HEARD_HEAD
               : HEARD_DAMAGED;
}

static burst_event try_peaks(burst_receiver* receiver, const search_peak* peaks, int count)
{
    const float clear = receiver->search.threshold + CLEAR_PREAMBLE;
    receiver->survey.preambles += peaks[0].score > clear;
    for (int i = 0; i < count; i++)
        if (find_head(receiver, &peaks[i]))
            return begin_map(receiver);
    for (int i = 0; i < count && peaks[i].score > clear; i++)
        if (find_identity(receiver, &peaks[i]))
            return burst_identities_match(&receiver->stranger, &receiver->format->identity)
                       ? HEARD_DAMAGED
                       : HEARD_STRANGER;
    return HEARD_NOTHING;
}

/* Samples that the search has yet to cover, if it waits for the expected head. Otherwise 0. */
static int64_t unsearched(const burst_receiver* receiver)
{
    const int64_t ahead = receiver->expected.anchor - receiver->search.cursor;
    const bool waits = receiver->expects_head && ahead > 0 && ahead <= MOST_LOOK_BACK;
    return receiver->state == SEARCHING && waits ? ahead : 0;
}

static burst_event try_expected(burst_receiver* receiver)
{
    const burst_lock lock = receiver->expected;
    receiver->expects_head = false;
    if (!read_head(receiver, &lock) || receiver->head.delay_spread > 0)
        return HEARD_NOTHING;
    receiver->survey.preambles++;
    adopt_head(receiver, &lock);
    return begin_map(receiver);
}

static void begin_payload(burst_receiver* receiver, const burst_lock* lock, int heads)
{
    const payload_place place = {&receiver->head.control, &receiver->layout, *lock,
                                 (size_t)heads * HEAD_SYMBOLS, symbols_to_payload(receiver)};
    payload_begin(&receiver->payload, &place, &receiver->trainer.model, receiver->slot);
    receiver->state = READING;
}

void burst_receiver_accept(burst_receiver* receiver, burst_slot* slot)
{
    receiver->slot = slot;
    if (receiver->layout.heads == 2 && receiver->head.control.sender == 0)
        receiver->state = AWAITING_SECOND_HEAD;
    else
        begin_payload(receiver, &receiver->head.lock, 1);
}

/* The second user sends in step with the first, so the first one's lock finds its head. */
static void read_second_head(burst_receiver* receiver)
{
    const burst_head* first = &receiver->head;
    burst_head* second = &receiver->second_head;
    burst_lock lock = first->lock;
    lock.anchor += SAMPLES_A_SYMBOL * HEAD_SYMBOLS;
    if (lock.anchor + HEAD_REACH > receiver->buffer.ready)
        return;
    receiver->has_second_head =
        head_read(&receiver->head_reader, &receiver->buffer, &lock, second, receiver->sent[1]) &&
        second->control.sender == 1 && second->control.sequence == first->control.sequence;
    if (!receiver->has_second_head) {
        begin_payload(receiver, &first->lock, 1);
        return;
    }
    known_heads heads = one_head(receiver, second, receiver->sent[1]);
    train(&receiver->trainer, &receiver->buffer, &heads, second);
    heads = one_head(receiver, first, receiver->sent[0]);
    heads.count = 2;
    heads.sent[1] = receiver->sent[1];
    heads.lock.offset +=
        (second->lock.offset - lock.offset) * second->snr / (first->snr + second->snr);
    burst_head both = *first;
    train(&receiver->trainer, &receiver->buffer, &heads, &both);
    receiver->head.transmit_correlation = second->transmit_correlation = both.transmit_correlation;
    begin_payload(receiver, &heads.lock, 2);
}

/* Hits can be told only within a payload, which then stands for the time since the one before. */
static void count_blanked(burst_receiver* receiver)
{
    const sample_buffer* buffer = &receiver->buffer;
    const double samples = (double)MAX(buffer->taken - receiver->surveyed, 1);
    const double clicks = (double)(buffer->clicks - receiver->surveyed_clicks) / samples;
    const double fraction = fmin(payload_hit_fraction(&receiver->payload) + clicks, 1);
    receiver->head.blanked = receiver->second_head.blanked = (float)fraction;
    const double bursts = 4.0 * (double)burst_layout_samples(&receiver->layout);
    receiver->survey.blanked += llround(fraction * fmin(samples, bursts));
    receiver->surveyed = buffer->taken;
    receiver->surveyed_clicks = buffer->clicks;
}

static void finish_payload(burst_receiver* receiver)
{
    const burst_head* last = receiver->has_second_head ? &receiver->second_head : &receiver->head;
    receiver->slot->observation.sender_error_rate =
        (receiver->head.control.error_rate + last->control.error_rate) / 2;
    count_blanked(receiver);
    search_resume_at(&receiver->search, payload_end(&receiver->payload));
    receiver->state = SEARCHING;
}

burst_event burst_receiver_poll(burst_receiver* receiver)
{
    if (receiver->state == AWAITING_SECOND_HEAD)
        read_second_head(receiver);
    if (receiver->state == READING && payload_read(&receiver->payload, &receiver->buffer)) {
        finish_payload(receiver);
        return HEARD_PAYLOAD;
    }
    burst_event event = HEARD_NOTHING;
    while (receiver->state == SEARCHING && event == HEARD_NOTHING) {
        if (unsearched(receiver) > 0) {
            if (receiver->expected.anchor + HEAD_REACH > receiver->buffer.ready)
                break;
            event = try_expected(receiver);
            continue;
        }
        search_peak peaks[SEARCH_PEAKS];
        const int count = search_next(&receiver->search, &receiver->buffer, peaks);
        if (count == 0)
            break;
        event = try_peaks(receiver, peaks, count);
    }
    return receiver->state == AWAITING_MAP ? read_map(receiver) : event;
}

size_t burst_receiver_take(burst_receiver* receiver, const coopdsm_complex* const* antennas,
                           size_t offset, size_t count)
{
    sample_buffer_keep(&receiver->buffer, receiver->state == READING
                                              ? PAYLOAD_KEPT
                                              : BUFFER_KEPT + (size_t)unsearched(receiver));
    /* After a gap in the samples, the next burst may be anywhere. */
    receiver->expects_head &= antennas != NULL;
    count = sample_buffer_take(&receiver->buffer, antennas, offset, count);
    receiver->survey.samples = receiver->buffer.taken;
    if (receiver->buffer.taken % INPUT_BLOCK == 0)
        sample_buffer_survey(&receiver->buffer, &receiver->survey);
    return count;
}

int64_t burst_receiver_position(const burst_receiver* receiver)
{
    return receiver->buffer.taken;
}

bool burst_receiver_is_searching(const burst_receiver* receiver)
{
    return receiver->state == SEARCHING;
}

const burst_head* burst_receiver_head(const burst_receiver* receiver)
{
    return &receiver->head;
}

const burst_head* burst_receiver_second_head(const burst_receiver* receiver)
{
    return receiver->has_second_head ? &receiver->second_head : NULL;
}

const burst_identity* burst_receiver_stranger(const burst_receiver* receiver)
{
    return &receiver->stranger;
}

const band_survey* burst_receiver_survey(const burst_receiver* receiver)
{
    return &receiver->survey;
}
