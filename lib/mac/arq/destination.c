/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The destination combines every copy of a frame until it comes out, and acknowledges each round.
 */
#include "mac/arq/collector.h"
#include "mac/arq/station.h"
#include "mac/frame_store.h"
#include "nodes/harq_receiver.h"

typedef struct {
    arq_collector collector;
    round_grid grid;
    int64_t acknowledged_round;
    harq_receiver receiver;
    frame_store store;

    burst_slot slot;
    frame_cursor heard;
    uint64_t first; /* the number of the frame at its base */
    enum { NO_BURST, READING, DECODING } stage;
    int64_t phase; /* of that burst */
} destination_state;

static coopdsm_status start(coopdsm_station* station)
{
    destination_state* self = station->state;
    arq_collector_start(&self->collector, &station->timing,
                        rounds_of_patience(&station->timing, station->options.timeout));
    self->acknowledged_round = INT64_MIN;
    const size_t window = self->collector.window;
    frame_store_start(&self->store, &station->memory, station->scheme, window);
    burst_slot_start(&self->slot, &station->memory, station->receiver, BURST_FRAME, 0);
    return harq_receiver_init_combining(&self->receiver, &station->memory, station->scheme,
                                        COOPDSM_ROLE_DESTINATION, window);
}

static void release(coopdsm_station* station)
{
    harq_receiver_release(&((destination_state*)station->state)->receiver);
}

static void report(coopdsm_station* station)
{
    const arq_collector* collector = &((destination_state*)station->state)->collector;
    if (collector->failures > station->counts.failures)
        station_notify(station, "the source has stopped before all of its data had arrived");
    station->counts.failures = collector->failures;
    station->counts.ends = collector->ends;
}

static void begin_session(coopdsm_station* station)
{
    destination_state* self = station->state;
    harq_forget_before(&self->receiver, UINT64_MAX);
    frame_store_clear(&self->store);
    if (self->collector.opened > 1)
        station_note_restart(station);
}

static bool wants_any(destination_state* self)
{
    for (cursor_rewind(&self->heard); cursor_next(&self->heard);)
        if (arq_collector_wants(&self->collector, self->first + self->heard.position))
            return true;
    return false;
}

static void heard_head(coopdsm_station* station, const burst_control* control)
{
    destination_state* self = station->state;
    const arq_message* message = &self->heard.message;
    if (!arq_read_head(station, control, &self->heard.message))
        return;
    round_grid grid = self->grid;
    const int64_t round = grid_align(&grid, &station->timing, arq_round_start(station, message));
    const uint64_t opened = self->collector.opened;
    const bool is_current = arq_collector_hear(&self->collector, round, message, &self->first);
    if (self->collector.opened != opened)
        begin_session(station);
    report(station);
    if (is_current || !self->collector.is_open)
        self->grid = grid;
    if (!is_current || !wants_any(self)) {
        station->counts.repeated += control->frames > 0;
        return;
    }
    harq_forget_before(&self->receiver, self->collector.next);
    self->stage = READING;
    self->phase = 2 * round + (control->sender > 0);
    burst_receiver_accept(station->receiver, &self->slot);
}

static void heard_payload(coopdsm_station* station)
{
    destination_state* self = station->state;
    self->stage = DECODING;
    cursor_rewind(&self->heard);
}

static void decode_frame(coopdsm_station* station, uint64_t number)
{
    destination_state* self = station->state;
    burst_frame frame;
    burst_slot_frame(&self->slot, self->heard.index, &frame);
    const int part = MIN(self->slot.layout.part, self->receiver.receiver.slot_count - 1);
    coopdsm_reception reception;
    harq_add(&self->receiver, number, part, &frame.observation, station_is_pressed(station),
             &reception);
    if (reception.state != COOPDSM_PACKET_LOST &&
        !arq_collector_take(&self->collector, number,
                            reception.state == COOPDSM_PACKET_INTACT ? &reception.packet : NULL))
        reception = reception_of_nothing();
    frame_store_add(&self->store, number, station_head(station), part, &reception);
}

static bool deliver(coopdsm_station* station)
{
    destination_state* self = station->state;
    arq_delivery delivery;
    if (!arq_collector_deliver(&self->collector, &delivery))
        return false;
    coopdsm_frame* frame = delivery.is_lost ? station_add_frame(station, delivery.session, 0)
                                            : frame_store_deliver(&self->store, delivery.own_number,
                                                                  station, delivery.session);
    frame->number = delivery.number;
    frame->count = delivery.count;
    return true;
}

/* A destination that has fallen a round behind leaves the rest of a burst, and asks for it again.
 */
static bool work(coopdsm_station* station)
{
    destination_state* self = station->state;
    if (deliver(station))
        return true;
    if (self->stage != DECODING)
        return false;
    const bool is_behind = self->heard.index >= 0 && station_lag(station) > station->timing.period;
    if (is_behind || !cursor_next(&self->heard))
        self->stage = NO_BURST;
    else if (arq_collector_wants(&self->collector, self->first + self->heard.position))
        decode_frame(station, self->first + self->heard.position);
    return true;
}

/* A burst whose head it has missed is as good as decoded. A relay's may be yet to come. */
static int64_t horizon(const coopdsm_station* station)
{
    const destination_state* self = station->state;
    const round_timing* timing = &station->timing;
    const int64_t round =
        grid_round_at(&self->grid, timing, station_now(station) - timing->report - RECEIVER_LAG);
    return self->stage == NO_BURST ? 2 * round : MIN(2 * round, self->phase - 1);
}

static void advance(coopdsm_station* station)
{
    destination_state* self = station->state;
    const round_timing* timing = &station->timing;
    if (!self->collector.is_open || station->has_burst)
        return;
    const int64_t round =
        grid_round_at(&self->grid, timing, arq_soonest(station) - 1 - timing->ack_slot) + 1;
    const int64_t time = grid_start_of(&self->grid, timing, round) + timing->ack_slot;
    if (round == self->acknowledged_round || !arq_is_due(station, time, 4))
        return;
    self->acknowledged_round = round;
    burst_control control;
    if (arq_collector_acknowledge(&self->collector, round, horizon(station), &control))
        station_send(station, time, &control, NULL);
    if (self->stage == NO_BURST)
        arq_collector_wait(&self->collector, round);
    report(station);
}

static void samples_ended(coopdsm_station* station)
{
    arq_collector_close(&((destination_state*)station->state)->collector);
    report(station);
}

const station_role arq_destination_role = {.state_size = sizeof(destination_state),
                                           .start = start,
                                           .release = release,
                                           .heard_head = heard_head,
                                           .heard_payload = heard_payload,
                                           .advance = advance,
                                           .samples_ended = samples_ended,
                                           .work = work};
