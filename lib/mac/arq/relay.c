/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A relay decodes all that the source sends, keeps it, and sends only when it is asked to. */
#include "mac/arq/helper.h"
#include "mac/arq/station.h"
#include "nodes/frame_transmitter.h"
#include "nodes/harq_receiver.h"

#include <string.h>

typedef struct {
    arq_helper helper;
    round_grid grid;
    harq_receiver receiver;
    frame_transmitter parity;
    frame_transmitter copy;
    size_t frame_bits;
    uint8_t* frames; /* those that it holds, by their place in the window */

    burst_slot slot;
    frame_cursor heard;
    int64_t first; /* the number of the frame at its base */
    bool is_decoding;
} relay_state;

static coopdsm_status start(coopdsm_station* station)
{
    relay_state* self = station->state;
    const coopdsm_scheme* scheme = station->scheme;
    const size_t codewords = coopdsm_packet_codewords(scheme);
    arq_helper_start(&self->helper, &station->timing, station->node);
    self->frame_bits = codewords * coopdsm_scheme_info_bits(scheme);
    self->frames = ARENA_NEW(&station->memory, uint8_t, self->helper.window * self->frame_bits);
    burst_slot_start(&self->slot, &station->memory, station->receiver, BURST_FRAME, 0);
    TRY(frame_transmitter_init(&self->parity, scheme, station->node, codewords));
    TRY(frame_transmitter_init(&self->copy, scheme, 0, codewords));
    return harq_receiver_init_combining(&self->receiver, &station->memory, scheme,
                                        COOPDSM_ROLE_RELAY, self->helper.window);
}

static void release(coopdsm_station* station)
{
    relay_state* self = station->state;
    frame_transmitter_release(&self->parity);
    frame_transmitter_release(&self->copy);
    harq_receiver_release(&self->receiver);
}

static uint8_t* bits_of(const relay_state* self, int64_t number)
{
    return self->frames + arq_helper_place(&self->helper, number) * self->frame_bits;
}

static void answer(coopdsm_station* station, int64_t round, const arq_message* request)
{
    relay_state* self = station->state;
    frame_cursor frames;
    burst_control control;
    burst_layout layout;
    if (!arq_helper_answer(&self->helper, round, request, &frames.message, &control) ||
        control.frames > MOST_ARQ_FRAMES || !burst_layout_for(&station->format, &control, &layout))
        return;
    const int64_t time =
        self->grid.start + round_offset(&station->timing, &control, &frames.message);
    if (station_is_late(station, time)) {
        station->counts.late++;
        return;
    }
    for (cursor_rewind(&frames); cursor_next(&frames);) {
        coopdsm_complex* antennas[COOPDSM_MAX_NT];
        burst_shaper_place(station->shaper, frames.index,
                           coopdsm_packet_symbols(station->scheme, layout.part), antennas);
        frame_transmitter_send(layout.part ? &self->parity : &self->copy,
                               bits_of(self, self->helper.base + (int64_t)frames.position),
                               antennas);
    }
    station_send(station, time, &control, NULL);
    station->counts.resent += (uint64_t)control.frames;
}

static void heard_source(coopdsm_station* station, const arq_message* message, int frames)
{
    relay_state* self = station->state;
    const bool same_session = self->grid.is_set && message->session == self->helper.session;
    station->counts.restarts += self->grid.is_set && !same_session;
    station->counts.ends += message->kind == BURST_END && (!same_session || self->helper.is_open);
    const int64_t round =
        grid_align(&self->grid, &station->timing, arq_round_start(station, message));
    if (arq_helper_is_new_transfer(&self->helper, message))
        harq_forget_before(&self->receiver, UINT64_MAX);
    self->first = arq_helper_hear_source(&self->helper, message);
    harq_forget_before(&self->receiver, (uint64_t)self->helper.base);
    self->heard.message = *message;
    answer(station, round, message);
    if (frames > 0)
        burst_receiver_accept(station->receiver, &self->slot);
}

static void heard_head(coopdsm_station* station, const burst_control* control)
{
    relay_state* self = station->state;
    arq_message message;
    if (!arq_read_head(station, control, &message))
        return;
    if (message.sender == 0)
        heard_source(station, &message, control->frames);
    else if (message.sender == ACKNOWLEDGER)
        arq_helper_hear_destination(
            &self->helper,
            grid_round_at(&self->grid, &station->timing, station_heard_at(station, NULL)),
            &message);
}

static void heard_payload(coopdsm_station* station)
{
    relay_state* self = station->state;
    self->is_decoding = true;
    cursor_rewind(&self->heard);
}

static void decode_frame(coopdsm_station* station, int64_t number)
{
    relay_state* self = station->state;
    burst_frame frame;
    burst_slot_frame(&self->slot, self->heard.index, &frame);
    coopdsm_reception* reception = station_add_heard_frame(station, (uint64_t)number);
    harq_add(&self->receiver, (uint64_t)number, 0, &frame.observation, station_is_pressed(station),
             reception);
    if (reception->state == COOPDSM_PACKET_LOST ||
        (reception->source_alone && (uint16_t)reception->packet.sequence != (uint16_t)number))
        return;
    memcpy(bits_of(self, number), self->receiver.receiver.frame_bits, self->frame_bits);
    self->helper.held[arq_helper_place(&self->helper, number)] = true;
}

/* A relay that has fallen behind leaves the rest of a burst, or it would miss its next slot. */
static bool work(coopdsm_station* station)
{
    relay_state* self = station->state;
    self->is_decoding = self->is_decoding && cursor_next(&self->heard) &&
                        station_lag(station) < station->timing.period / 2;
    if (!self->is_decoding)
        return false;
    const int64_t number = self->first + (int64_t)self->heard.position;
    if (arq_helper_wants(&self->helper, number))
        decode_frame(station, number);
    return true;
}

const station_role arq_relay_role = {.state_size = sizeof(relay_state),
                                     .start = start,
                                     .release = release,
                                     .heard_head = heard_head,
                                     .heard_payload = heard_payload,
                                     .work = work};
