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
    frame_ledger ledger;

    /* The frame that is being gathered. */
    bool open;
    burst_label label;
    int64_t opened_at;
    coopdsm_observation arrived[COOPDSM_MAX_SENDERS];
    float carriers[COOPDSM_MAX_SENDERS];
} destination_state;

static coopdsm_status start(coopdsm_station* station)
{
    destination_state* self = station->state;
    self->users = coopdsm_scheme_users(station->scheme);
    self->slot_count = 1 + coopdsm_scheme_relays(station->scheme);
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
static ledger_session* catch_up(coopdsm_station* station, const burst_label* label,
                                uint32_t sequence, int bits)
{
    destination_state* self = station->state;
    bool restarted;
    ledger_session* session = ledger_open(&self->ledger, label, &restarted);
    if (restarted) {
        station->counts.restarts++;
        station_notify(station, "the sender has restarted, and counts its frames from 0 again");
    }
    uint64_t number;
    if (!ledger_number(session, sequence, bits, &number)) {
        station->counts.repeated++;
        return NULL;
    }
    if (number > session->next)
        station_add_frame(station, label->session, session->next)->count = number - session->next;
    session->next = number;
    return session;
}

/* The sequence number of an intact packet, which its label must agree with. */
static bool packet_sequence(const destination_state* self, coopdsm_reception* receptions,
                            uint32_t* sequence)
{
    bool found = false;
    for (int user = 0; user < self->users; user++) {
        coopdsm_reception* reception = &receptions[user];
        if (reception->state != COOPDSM_PACKET_INTACT)
            continue;
        if (sequence_of(reception->packet.sequence) != self->label.sequence) {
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
    uint32_t sequence = self->label.sequence;
    const bool backed = packet_sequence(self, receptions, &sequence);

    /* The second user was alone if the first missed its answer, and then the round comes again. */
    const bool whole = receptions[0].state && receptions[self->users - 1].state;
    if (self->users == 2 && isnan(self->carriers[0]) && !whole)
        return;
    if (!backed && !ledger_believes(&self->ledger, &self->label))
        return;
    ledger_session* session =
        catch_up(station, &self->label, sequence, backed ? 32 : SEQUENCE_BITS);
    if (!session)
        return;
    coopdsm_frame* frame = station_add_frame(station, session->session, session->next++);
    memcpy(frame->receptions, receptions, sizeof receptions);
    memcpy(frame->carriers, self->carriers, sizeof self->carriers);
}

static void end_session(coopdsm_station* station, const burst_label* label)
{
    ledger_session* session = catch_up(station, label, label->sequence, SEQUENCE_BITS);
    if (session && !session->ended) {
        session->ended = true;
        station->counts.ends++;
    }
}

static void open_frame(coopdsm_station* station, const burst_label* label)
{
    destination_state* self = station->state;
    self->open = true;
    self->label = *label;
    self->opened_at = station_now(station);
    for (int sender = 0; sender < COOPDSM_MAX_SENDERS; sender++) {
        self->arrived[sender] = (coopdsm_observation){0};
        self->carriers[sender] = NAN;
    }
}

static int slot_of(const destination_state* self, const burst_label* label)
{
    return self->users == 2 ? 0 : label->sender;
}

static void heard_head(coopdsm_station* station, const burst_label* label)
{
    destination_state* self = station->state;
    if (label->kind != BURST_FRAME && label->kind != BURST_END)
        return; /* between two users */
    station->counts.heard++;
    const int slot = slot_of(self, label);
    if (ledger_is_repeat(&self->ledger, label) ||
        (self->open && same_frame(label, &self->label) && self->arrived[slot].antennas)) {
        station->counts.repeated++;
        return;
    }
    if (label->kind == BURST_END || !same_frame(label, &self->label))
        close_frame(station);
    if (label->kind == BURST_END) {
        if (ledger_believes(&self->ledger, label))
            end_session(station, label);
        return;
    }
    if (!self->open)
        open_frame(station, label);
    burst_receiver_accept(station->receiver, &self->slots[slot]);
}

static void heard_payload(coopdsm_station* station)
{
    destination_state* self = station->state;
    const burst_receiver* receiver = station->receiver;
    const int slot = slot_of(self, &receiver->head.label);
    self->arrived[slot] = self->slots[slot].observation;
    self->carriers[receiver->head.label.sender] = (float)receiver->head.lock.carrier;
    if (receiver->has_second_head)
        self->carriers[1] = (float)receiver->second_head.lock.carrier;
    if (slot == self->slot_count - 1)
        close_frame(station);
}

/* Twice the period, so that a relay with a somewhat longer guard time is still in time. */
static void advance(coopdsm_station* station)
{
    const destination_state* self = station->state;
    if (self->open && station->receiver->state == SEARCHING &&
        imaxabs(station_now(station) - self->opened_at) >
            2 * (int64_t)coopdsm_station_period(station))
        close_frame(station);
}

/* Nothing can back the last label any more, and a loss must not go unreported. */
static void samples_ended(coopdsm_station* station)
{
    destination_state* self = station->state;
    close_frame(station);
    if (!self->ledger.has_suspect)
        return;
    const burst_label last = self->ledger.suspect;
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
