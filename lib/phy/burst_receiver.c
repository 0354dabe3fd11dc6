/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/burst_receiver.h"

#include "phy/acquire.h"
#include "phy/payload.h"
#include "phy/pilots.h"
#include "phy/search.h"

struct burst_receiver {
    const burst_format* format;
    sample_buffer buffer;
    burst_search search;
    burst_acquirer acquirer;
    head_reader head_reader;
    payload_reader payload;
    pilot_estimator pilots;

    enum { SEARCHING, AWAITING_SECOND_HEAD, READING } state;
    burst_slot* slot;

    /* The latest burst. */
    burst_head head;
    burst_layout layout;
    bool has_second_head; /* both users' heads arrived, and `head` is the first user's */
    burst_head second_head;
    burst_identity stranger;
};

/* How far above the threshold a preamble must be for its identity to be worth decoding. */
static const float CLEAR_PREAMBLE = 30;

burst_receiver* burst_receiver_create(arena* memory, const burst_format* format, burst_kind kind,
                                      int antennas)
{
    burst_receiver* receiver = ARENA_NEW(memory, burst_receiver, 1);
    if (!receiver)
        return NULL;
    receiver->format = format;
    sample_buffer_start(&receiver->buffer, memory, antennas);
    search_start(&receiver->search, format, antennas);
    acquirer_start(&receiver->acquirer, format, antennas);
    head_reader_start(&receiver->head_reader, memory, format, antennas);
    payload_reader_start(&receiver->payload, memory, antennas);
    burst_layout largest = {0};
    for (int sender = 0; sender < COOPDSM_MAX_SENDERS; sender++) {
        burst_layout layout;
        if (burst_layout_of(format, kind, sender, &layout) && layout.data > largest.data)
            largest = layout;
    }
    pilot_estimator_start(&receiver->pilots, memory, &largest, antennas);
    return receiver;
}

void burst_slot_start(burst_slot* slot, arena* memory, const burst_receiver* receiver,
                      burst_kind kind, int sender)
{
    burst_layout layout;
    burst_layout_of(receiver->format, kind, sender, &layout);
    const int antennas = receiver->buffer.antennas;
    for (int antenna = 0; antenna < antennas; antenna++)
        slot->symbols[antenna] =
            ARENA_NEW(memory, coopdsm_complex, round_up(layout.payload, ROW_FLOATS));
    slot->channel =
        ARENA_NEW(memory, coopdsm_complex, layout.data * (size_t)(antennas * layout.columns));
}

/* Symbols from the start of the head that was heard to the payload. */
static size_t symbols_to_payload(const burst_receiver* receiver)
{
    const bool first_of_two = receiver->layout.heads == 2 && receiver->head.control.sender == 0;
    return first_of_two ? 2 * HEAD_SYMBOLS : HEAD_SYMBOLS;
}

static burst_event try_peaks(burst_receiver* receiver, const search_peak* peaks, int count)
{
    for (int i = 0; i < count; i++) {
        burst_lock lock;
        burst_head* head = &receiver->head;
        if (acquire(&receiver->acquirer, &receiver->buffer, peaks[i].position, &lock) &&
            head_read(&receiver->head_reader, &receiver->buffer, &lock, head) &&
            burst_layout_of(receiver->format, head->control.kind, head->control.sender,
                            &receiver->layout)) {
            const size_t symbols = symbols_to_payload(receiver) + receiver->layout.payload;
            /* Early by as much as the clocks may part, so that no burst hides the next. */
            search_resume_at(&receiver->search,
                             lock.anchor + (int64_t)(2 * symbols - symbols / 5000));
            receiver->has_second_head = false;
            return HEARD_HEAD;
        }
        if (peaks[i].score > receiver->search.threshold + CLEAR_PREAMBLE &&
            acquire_identity(&receiver->acquirer, &receiver->head_reader.decoder,
                             &receiver->stranger))
            return burst_identities_match(&receiver->stranger, &receiver->format->identity)
                       ? HEARD_DAMAGED
                       : HEARD_STRANGER;
    }
    return HEARD_NOTHING;
}

static void begin_payload(burst_receiver* receiver, const burst_head* head)
{
    payload_begin(&receiver->payload, receiver->format, head, receiver->buffer.antennas,
                  symbols_to_payload(receiver), receiver->layout.payload, receiver->slot->symbols);
    receiver->state = READING;
}

void burst_receiver_accept(burst_receiver* receiver, burst_slot* slot)
{
    receiver->slot = slot;
    if (symbols_to_payload(receiver) > HEAD_SYMBOLS)
        receiver->state = AWAITING_SECOND_HEAD;
    else
        begin_payload(receiver, &receiver->head);
}

/* The second user sends in step with the first, so the first one's lock finds its head. */
static void read_second_head(burst_receiver* receiver)
{
    burst_head both = receiver->head;
    burst_lock lock = both.lock;
    lock.anchor += 2 * HEAD_SYMBOLS;
    if (lock.anchor + (int64_t)lock.offset + 2 * HEAD_SYMBOLS + MATCH_REACH >
        receiver->buffer.ready)
        return;
    burst_head* second = &receiver->second_head;
    receiver->has_second_head =
        head_read(&receiver->head_reader, &receiver->buffer, &lock, second) &&
        second->control.sequence == both.control.sequence;
    if (receiver->has_second_head) {
        both.snr += second->snr;
        both.lock.offset += (second->lock.offset - lock.offset) * second->snr / both.snr;
        for (int antenna = 0; antenna < receiver->buffer.antennas; antenna++)
            both.noise[antenna] = (both.noise[antenna] + second->noise[antenna]) / 2;
    }
    begin_payload(receiver, &both);
}

static void finish_payload(burst_receiver* receiver)
{
    burst_slot* slot = receiver->slot;
    const int antennas = receiver->buffer.antennas;
    const burst_head* last = receiver->has_second_head ? &receiver->second_head : &receiver->head;
    slot->observation = (coopdsm_observation){
        .antennas = (const coopdsm_complex* const*)slot->symbols,
        .noise = receiver->payload.noise,
        .sender_error_rate = (receiver->head.control.error_rate + last->control.error_rate) / 2};
    if (receiver->layout.columns)
        pilots_estimate(&receiver->pilots, &receiver->layout, antennas, slot->symbols,
                        slot->channel, &slot->observation);
    else if (receiver->layout.data)
        slot->observation.signal = payload_signal(&receiver->payload, antennas);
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
        search_peak peaks[SEARCH_PEAKS];
        const int count = search_next(&receiver->search, &receiver->buffer, peaks);
        if (count == 0)
            break;
        event = try_peaks(receiver, peaks, count);
    }
    return event;
}

size_t burst_receiver_take(burst_receiver* receiver, const coopdsm_complex* const* antennas,
                           size_t offset, size_t count)
{
    return sample_buffer_take(&receiver->buffer, antennas, offset, count);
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
    return &receiver->buffer.survey;
}
