/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/burst_receiver.h"

/* How far above the threshold a preamble must be for its identity to be worth decoding. */
static const float CLEAR_PREAMBLE = 30;

void burst_receiver_start(burst_receiver* receiver, arena* memory, const burst_format* format,
                          burst_kind kind, int antennas)
{
    receiver->format = format;
    sample_buffer_start(&receiver->intake, memory, antennas);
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
}

void burst_slot_start(burst_slot* slot, arena* memory, const burst_receiver* receiver,
                      burst_kind kind, int sender)
{
    burst_layout layout;
    burst_layout_of(receiver->format, kind, sender, &layout);
    const int antennas = receiver->intake.antennas;
    for (int antenna = 0; antenna < antennas; antenna++)
        slot->symbols[antenna] =
            ARENA_NEW(memory, coopdsm_complex, round_up(layout.payload, ROW_FLOATS));
    slot->channel =
        ARENA_NEW(memory, coopdsm_complex, layout.data * (size_t)(antennas * layout.columns));
}

/* Symbols from the start of the head that was heard to the payload. */
static size_t symbols_to_payload(const burst_receiver* receiver)
{
    const bool first_of_two = receiver->layout.heads == 2 && receiver->head.label.sender == 0;
    return first_of_two ? 2 * HEAD_SYMBOLS : HEAD_SYMBOLS;
}

static burst_event try_peaks(burst_receiver* receiver, const search_peak* peaks, int count)
{
    for (int i = 0; i < count; i++) {
        burst_lock lock;
        burst_head* head = &receiver->head;
        if (acquire(&receiver->acquirer, &receiver->intake, peaks[i].position, &lock) &&
            head_read(&receiver->head_reader, &receiver->intake, &lock, head) &&
            burst_layout_of(receiver->format, head->label.kind, head->label.sender,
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
    payload_begin(&receiver->payload, receiver->format, head, receiver->intake.antennas,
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
        receiver->intake.ready)
        return;
    burst_head* second = &receiver->second_head;
    receiver->has_second_head =
        head_read(&receiver->head_reader, &receiver->intake, &lock, second) &&
        second->label.sequence == both.label.sequence;
    if (receiver->has_second_head) {
        both.snr += second->snr;
        both.lock.offset += (second->lock.offset - lock.offset) * second->snr / both.snr;
        for (int antenna = 0; antenna < receiver->intake.antennas; antenna++)
            both.noise[antenna] = (both.noise[antenna] + second->noise[antenna]) / 2;
    }
    begin_payload(receiver, &both);
}

static void finish_payload(burst_receiver* receiver)
{
    burst_slot* slot = receiver->slot;
    const int antennas = receiver->intake.antennas;
    const burst_head* last = receiver->has_second_head ? &receiver->second_head : &receiver->head;
    slot->observation = (coopdsm_observation){
        .antennas = (const coopdsm_complex* const*)slot->symbols,
        .noise = receiver->payload.noise,
        .sender_error_rate = (receiver->head.label.error_rate + last->label.error_rate) / 2};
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
    if (receiver->state == READING && payload_read(&receiver->payload, &receiver->intake)) {
        finish_payload(receiver);
        return HEARD_PAYLOAD;
    }
    burst_event event = HEARD_NOTHING;
    while (receiver->state == SEARCHING && event == HEARD_NOTHING) {
        search_peak peaks[SEARCH_PEAKS];
        const int count = search_next(&receiver->search, &receiver->intake, peaks);
        if (count == 0)
            break;
        event = try_peaks(receiver, peaks, count);
    }
    return event;
}
