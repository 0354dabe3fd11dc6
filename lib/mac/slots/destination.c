/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The destination gathers the bursts of one frame, decodes them, and accounts for every frame. */
#include "mac/sequence_tracker.h"
#include "mac/station.h"
#include "nodes/packet.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    coopdsm_destination* node;
    int users;
    int slot_count;
    burst_slot slots[COOPDSM_MAX_SENDERS];
    sequence_tracker tracker;

    /* The frame that is being gathered. */
    bool open;
    burst_control control;
    int64_t opened_at;
    coopdsm_observation arrived[COOPDSM_MAX_SENDERS];
    float carriers[COOPDSM_MAX_SENDERS];
    coopdsm_findings findings;
} destination_state;

static coopdsm_status start(coopdsm_station* station)
{
    destination_state* self = station->state;
    self->users = coopdsm_scheme_users(station->scheme);
    self->slot_count = 1 + coopdsm_scheme_relays(station->scheme);
    if (self->users == 1)
        burst_receiver_keep_timetable(station->receiver, self->slot_count);
    for (int slot = 0; slot < self->slot_count; slot++)
        burst_slot_start(&self->slots[slot], &station->memory, station->receiver, BURST_FRAME,
                         slot);
    return coopdsm_destination_create(station->scheme, &self->node);
}

static void release(coopdsm_station* station)
{
    coopdsm_destination_destroy(((destination_state*)station->state)->node);
}

/* Reports the frames before this one as lost. NULL if it is accounted for already. */
static tracked_session* catch_up(coopdsm_station* station, const burst_control* control,
                                 uint32_t sequence, int bits)
{
    destination_state* self = station->state;
    bool restarted;
    tracked_session* session = tracker_open(&self->tracker, control, &restarted);
    if (restarted)
        station_note_restart(station);
    uint64_t number;
    if (!tracker_number(session, sequence, bits, &number)) {
        station->counts.repeated++;
        return NULL;
    }
    if (number > session->next)
        station_add_frame(station, control->session, session->next)->count = number - session->next;
    session->next = number;
    return session;
}

/* The sequence number of an intact packet, which its control word must agree with. */
static bool packet_sequence(const destination_state* self, coopdsm_reception* receptions,
                            uint32_t* sequence)
{
    bool found = false;
    for (int user = 0; user < self->users; user++) {
        coopdsm_reception* reception = &receptions[user];
        if (reception->state != COOPDSM_PACKET_INTACT)
            continue;
        if (sequence_of(reception->packet.sequence) != self->control.sequence) {
            *reception = reception_of_nothing();
        } else if (!found) {
            *sequence = reception->packet.sequence;
            found = true;
        }
    }
    return found;
}

static void close_frame(coopdsm_station* station)
{
    destination_state* self = station->state;
    if (!self->open)
        return;
    self->open = false;
    coopdsm_reception receptions[2] = {reception_of_nothing(), reception_of_nothing()};
    coopdsm_destination_receive(self->node, self->arrived, self->slot_count, receptions);
    uint32_t sequence = self->control.sequence;
    const bool backed = packet_sequence(self, receptions, &sequence);

    /* The second user was alone if the first missed its answer, and then the round comes again. */
    const bool whole = receptions[0].state && receptions[self->users - 1].state;
    if (self->users == 2 && isnan(self->carriers[0]) && !whole)
        return;
    if (!backed && !tracker_believes(&self->tracker, &self->control))
        return;
    tracked_session* session =
        catch_up(station, &self->control, sequence, backed ? 32 : SEQUENCE_BITS);
    if (!session)
        return;
    coopdsm_frame* frame = station_add_frame(station, session->session, session->next++);
    memcpy(frame->receptions, receptions, sizeof receptions);
    memcpy(frame->carriers, self->carriers, sizeof self->carriers);
    frame->findings = self->findings;
    for (int sender = 0; sender < COOPDSM_MAX_SENDERS; sender++)
        frame->copies[sender] = !isnan(self->carriers[sender]);
}

static void end_session(coopdsm_station* station, const burst_control* control)
{
    tracked_session* session = catch_up(station, control, control->sequence, SEQUENCE_BITS);
    if (session && !session->ended) {
        session->ended = true;
        station->counts.ends++;
    }
}

static void open_frame(coopdsm_station* station, const burst_control* control)
{
    destination_state* self = station->state;
    self->open = true;
    self->control = *control;
    self->opened_at = station_now(station);
    self->findings = (coopdsm_findings){NAN, NAN, NAN, NAN, NAN};
    for (int sender = 0; sender < COOPDSM_MAX_SENDERS; sender++) {
        self->arrived[sender] = (coopdsm_observation){0};
        self->carriers[sender] = NAN;
    }
}

static int slot_of(const destination_state* self, const burst_control* control)
{
    return self->users == 2 ? 0 : control->sender;
}

static void heard_head(coopdsm_station* station, const burst_control* control)
{
    destination_state* self = station->state;
    if (control->kind != BURST_FRAME && control->kind != BURST_END)
        return; /* between two users */
    station->counts.heard++;
    const int slot = slot_of(self, control);
    if (tracker_is_repeat(&self->tracker, control) ||
        (self->open && same_frame(control, &self->control) && self->arrived[slot].antennas)) {
        station->counts.repeated++;
        return;
    }
    if (control->kind == BURST_END || !same_frame(control, &self->control))
        close_frame(station);
    if (control->kind == BURST_END) {
        if (tracker_believes(&self->tracker, control))
            end_session(station, control);
        return;
    }
    if (!self->open)
        open_frame(station, control);
    burst_receiver_accept(station->receiver, &self->slots[slot]);
}

static void heard_payload(coopdsm_station* station)
{
    destination_state* self = station->state;
    const burst_head* head = station_head(station);
    const burst_head* second = burst_receiver_second_head(station->receiver);
    const int slot = slot_of(self, &head->control);
    if (isnan(self->findings.inverted))
        monitor_describe(head, &self->findings);
    self->arrived[slot] = self->slots[slot].observation;
    self->carriers[head->control.sender] = (float)head->lock.carrier;
    if (second)
        self->carriers[1] = (float)second->lock.carrier;
    if (slot == self->slot_count - 1)
        close_frame(station);
}

/* Twice the period, so that a relay with a somewhat longer guard time is still in time. */
static void advance(coopdsm_station* station)
{
    const destination_state* self = station->state;
    if (self->open && burst_receiver_is_searching(station->receiver) &&
        imaxabs(station_now(station) - self->opened_at) >
            2 * (int64_t)coopdsm_station_period(station))
        close_frame(station);
}

/* Nothing can back the last control word any more, and a loss must not go unreported. */
static void samples_ended(coopdsm_station* station)
{
    destination_state* self = station->state;
    close_frame(station);
    if (!self->tracker.has_suspect)
        return;
    const burst_control last = self->tracker.suspect;
    if (last.kind == BURST_END)
        end_session(station, &last);
    else
        catch_up(station, &last, sequence_of(last.sequence + 1), SEQUENCE_BITS);
}

const station_role destination_role = {.state_size = sizeof(destination_state),
                                       .start = start,
                                       .release = release,
                                       .heard_head = heard_head,
                                       .heard_payload = heard_payload,
                                       .advance = advance,
                                       .samples_ended = samples_ended};
