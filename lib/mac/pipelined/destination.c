/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The destination decodes each frame as it arrives. One that fails waits for the relays' slots in
 * the next round, and the later frames wait behind it, so that all are accounted for in order.
 */
#include "mac/frame_store.h"
#include "mac/pipelined/error_map.h"
#include "mac/sequence_tracker.h"
#include "nodes/harq_receiver.h"

/* Bursts whose frames can wait at once: the two of the pipeline, and two that were missed. */
enum { WINDOW_BURSTS = 4 };

/* What is to be done with the burst that was last heard. */
typedef enum { NO_BURST, TO_PLACE, TO_PROBE, TO_JUMP_TO, TO_DECODE } burst_stage;

typedef struct {
    harq_receiver receiver;
    frame_store store;
    burst_slot slot;
    sequence_tracker tracker; /* its latest session's `next` is the next frame to deliver */
    uint64_t end;             /* the frames before this are known to exist */
    uint64_t settled;         /* and nothing more will come of those before this */
    int64_t* deadlines;       /* the receiver's position after each frame's last slot */
    bool is_ending;

    burst_stage stage;
    burst_control control;
    frame_list list;
    int done;          /* frames of the list */
    uint32_t sequence; /* of its first frame, in so many bits */
    int sequence_bits;
    uint64_t first;
} destination_state;

static coopdsm_status start(coopdsm_station* station)
{
    destination_state* self = station->state;
    const size_t window = WINDOW_BURSTS * (size_t)station->timing.frames;
    frame_store_start(&self->store, &station->memory, station->scheme, window);
    self->deadlines = ARENA_NEW(&station->memory, int64_t, window);
    burst_slot_start(&self->slot, &station->memory, station->receiver, BURST_FRAME, 0);
    const size_t held = coopdsm_scheme_relays(station->scheme) ? window : 1;
    return harq_receiver_init(&self->receiver, &station->memory, station->scheme,
                              COOPDSM_ROLE_DESTINATION, held);
}

static void release(coopdsm_station* station)
{
    harq_receiver_release(&((destination_state*)station->state)->receiver);
}

/* Frames from the burst's first to the end of its last. */
static uint64_t span_of(const frame_list* list)
{
    return list->count > 0 ? (uint64_t)list->offsets[list->count - 1] + 1 : 0;
}

/* Whether the burst belongs to the latest session and lies near its next frame. Sets `first`. */
static bool is_near(destination_state* self)
{
    const tracked_session* session = self->tracker.sessions;
    if (self->tracker.count == 0 || session->session != self->control.session)
        return false;
    if (tracker_number(session, self->control.sequence, SEQUENCE_BITS, &self->first))
        return self->first + span_of(&self->list) <= session->next + self->store.size;
    self->first -= (uint64_t)1 << SEQUENCE_BITS;
    return self->first + self->store.size >= session->next;
}

static bool is_wanted(const destination_state* self, int index)
{
    const uint64_t number = self->first + (uint64_t)self->list.offsets[index];
    return number >= self->tracker.sessions->next && !frame_store_has_decoded(&self->store, number);
}

static void heard_head(coopdsm_station* station, const burst_control* control)
{
    destination_state* self = station->state;
    if (!error_map_read(control, station->timing.frames, &self->list)) {
        station->counts.damaged++;
        return;
    }
    station->counts.heard++;
    self->control = *control;
    const bool is_placed = is_near(self);
    bool wants_any = !is_placed && !tracker_is_repeat(&self->tracker, control);
    for (int i = 0; is_placed && i < self->list.count; i++)
        wants_any |= is_wanted(self, i);
    if (control->frames == 0 && (is_placed || wants_any))
        self->stage = TO_PLACE;
    else if (wants_any)
        burst_receiver_accept(station->receiver, &self->slot);
    else /* A relay's answer is not needed if the source's burst was enough. */
        station->counts.repeated += control->sender == 0 || !is_placed;
}

static void heard_payload(coopdsm_station* station)
{
    ((destination_state*)station->state)->stage = TO_PLACE;
}

/* The burst shows which frames exist, and when the relays' last slot for each is over. */
static void enter_frames(coopdsm_station* station)
{
    destination_state* self = station->state;
    const round_timing* timing = &station->timing;
    const int sender = self->control.sender;
    const int64_t round_end =
        station_head(station)->lock.anchor - timing->slots[sender] + timing->period;
    const uint64_t end = self->first + span_of(&self->list);
    for (; self->end < end; self->end++)
        self->deadlines[self->end % self->store.size] =
            round_end + (sender == 0 && self->end >= self->first ? timing->period : 0);
    if (sender > 0 || coopdsm_scheme_relays(station->scheme) == 0)
        self->settled = MAX(self->settled, self->first);
    self->is_ending |= self->control.frames == 0 && self->first == self->end;
    self->tracker.has_suspect = false;
    self->done = 0;
    self->stage = TO_DECODE;
}

static void require_number(coopdsm_reception* reception, uint64_t number)
{
    if (reception->state == COOPDSM_PACKET_INTACT &&
        sequence_of(reception->packet.sequence) != sequence_of(number))
        *reception = reception_of_nothing();
}

static void decode_frame(coopdsm_station* station)
{
    destination_state* self = station->state;
    const int sender = self->control.sender;
    if (self->done == self->list.count) {
        if (sender == coopdsm_scheme_relays(station->scheme))
            self->settled = MAX(self->settled, self->first + span_of(&self->list));
        self->stage = NO_BURST;
        return;
    }
    const int index = self->done++;
    if (!is_wanted(self, index))
        return;
    const uint64_t number = self->first + (uint64_t)self->list.offsets[index];
    burst_frame frame;
    burst_slot_frame(&self->slot, index, &frame);
    frame.observation.sender_error_rate = self->list.error_rates[index];
    coopdsm_reception reception;
    const bool more_is_due = sender < coopdsm_scheme_relays(station->scheme);
    harq_add(&self->receiver, number, sender, &frame.observation,
             more_is_due && station_is_pressed(station), &reception);
    require_number(&reception, number);
    frame_store_add(&self->store, number, station_head(station), sender, &reception);
}

static void plan_jump(destination_state* self, uint32_t sequence, int bits)
{
    self->sequence = sequence;
    self->sequence_bits = bits;
    self->settled = self->end;
    self->stage = TO_JUMP_TO;
}

/* A burst from elsewhere needs the backing of a packet's CRC, or of another control word. */
static void probe(coopdsm_station* station)
{
    destination_state* self = station->state;
    if (self->done == self->list.count) {
        self->stage = NO_BURST;
        if (tracker_believes(&self->tracker, &self->control))
            plan_jump(self, self->control.sequence, SEQUENCE_BITS);
        return;
    }
    const int index = self->done++;
    burst_frame frame;
    burst_slot_frame(&self->slot, index, &frame);
    coopdsm_reception reception;
    harq_try(&self->receiver, self->control.sender, &frame.observation, &reception);
    const uint32_t sequence = reception.packet.sequence - (uint32_t)self->list.offsets[index];
    if (reception.state == COOPDSM_PACKET_INTACT && sequence_of(sequence) == self->control.sequence)
        plan_jump(self, sequence, 32);
}

/* The burst before this one may have been missed, and a relay may still bring its frames. */
static void jump(coopdsm_station* station)
{
    destination_state* self = station->state;
    bool restarted;
    tracked_session* session = tracker_open(&self->tracker, &self->control, &restarted);
    if (restarted)
        station_note_restart(station);
    const bool is_ahead =
        tracker_number(session, self->sequence, self->sequence_bits, &self->first);
    const uint64_t pipeline = MIN(self->first, (uint64_t)station->timing.frames);
    if (is_ahead && self->first - pipeline > session->next) {
        const uint64_t count = self->first - pipeline - session->next;
        station_add_frame(station, session->session, session->next)->count = count;
        session->next += count;
    }
    self->end = self->settled = session->next;
    self->is_ending = false;
    harq_forget_before(&self->receiver, UINT64_MAX);
    frame_store_clear(&self->store);
    self->stage = NO_BURST;
    station->counts.repeated += !is_ahead;
    if (is_ahead)
        enter_frames(station);
}

/* A burst that begins before a frame's deadline is being read by the time that this holds. */
static bool is_overdue(const coopdsm_station* station, uint64_t number)
{
    const destination_state* self = station->state;
    return self->stage == NO_BURST && burst_receiver_is_searching(station->receiver) &&
           (station->has_heard_all ||
            burst_receiver_position(station->receiver) >
                self->deadlines[number % self->store.size] + RECEIVER_LAG);
}

static bool deliver(coopdsm_station* station)
{
    destination_state* self = station->state;
    tracked_session* session = self->tracker.sessions;
    const uint64_t number = session->next;
    if (number == self->end) {
        station->counts.ends += self->is_ending && !session->ended;
        session->ended |= self->is_ending;
        return false;
    }
    if (number >= self->settled && !frame_store_has_decoded(&self->store, number) &&
        !is_overdue(station, number))
        return false;
    coopdsm_reception reception;
    if (harq_catch_up(&self->receiver, number, &reception)) {
        require_number(&reception, number);
        frame_store_revise(&self->store, number, &reception);
    }
    frame_store_deliver(&self->store, session->next++, station, session->session);
    harq_forget_before(&self->receiver, session->next);
    return true;
}

static bool work(coopdsm_station* station)
{
    destination_state* self = station->state;
    if (deliver(station))
        return true;
    switch (self->stage) {
    case NO_BURST:
        return false;
    case TO_PLACE:
        self->done = 0;
        self->stage = TO_PROBE;
        if (is_near(self))
            enter_frames(station);
        break;
    case TO_PROBE:
        probe(station);
        break;
    case TO_JUMP_TO:
        jump(station);
        break;
    case TO_DECODE:
        decode_frame(station);
        break;
    }
    return true;
}

/* Nothing can back the last control word any more, and a loss must not go unreported. */
static void samples_ended(coopdsm_station* station)
{
    destination_state* self = station->state;
    if (!self->tracker.has_suspect)
        return;
    self->control = self->tracker.suspect;
    self->list.count = 0;
    plan_jump(self, sequence_of(self->control.sequence + (uint32_t)self->control.frames),
              SEQUENCE_BITS);
}

const station_role pipelined_destination_role = {.state_size = sizeof(destination_state),
                                                 .start = start,
                                                 .release = release,
                                                 .heard_head = heard_head,
                                                 .heard_payload = heard_payload,
                                                 .samples_ended = samples_ended,
                                                 .work = work};
