/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The source keeps the rounds, and every packet until it is acknowledged. */
#include "mac/arq/sender.h"
#include "mac/arq/station.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    coopdsm_source* node;
    arq_sender sender;
    coopdsm_packet* packets; /* by number, modulo the window */
    uint8_t* payloads;
    round_grid grid;    /* at the next round to plan */
    int64_t busy_until; /* the end of the last round with a burst */
    bool has_told_of_gap;
} source_state;

static coopdsm_status start(coopdsm_station* station)
{
    source_state* self = station->state;
    arq_sender_start(&self->sender, &station->timing, station->options.session,
                     rounds_of_patience(&station->timing, station->options.timeout));
    self->packets = ARENA_NEW(&station->memory, coopdsm_packet, self->sender.window);
    self->payloads = ARENA_NEW(&station->memory, uint8_t,
                               self->sender.window * coopdsm_packet_capacity(station->scheme));
    return coopdsm_source_create(station->scheme, &self->node);
}

static void release(coopdsm_station* station)
{
    coopdsm_source_destroy(((source_state*)station->state)->node);
}

static bool has_room(const coopdsm_station* station)
{
    return arq_sender_has_room(&((const source_state*)station->state)->sender);
}

static void take_packet(coopdsm_station* station, coopdsm_packet packet)
{
    source_state* self = station->state;
    const size_t place = self->sender.offered % self->sender.window;
    packet.sequence = (uint32_t)self->sender.offered++;
    packet.payload = memcpy(self->payloads + place * coopdsm_packet_capacity(station->scheme),
                            packet.payload, packet.size);
    self->packets[place] = packet;
    self->sender.data_ended = (packet.flags & COOPDSM_PACKET_LAST) != 0;
}

/* Counts and tells what the sender's state has come to since it was `before`. */
static void report(coopdsm_station* station, transfer_state before)
{
    source_state* self = station->state;
    const arq_sender* sender = &self->sender;
    station->counts.acknowledged = sender->base;
    station->counts.air_samples = sender->rounds_used * (uint64_t)station->timing.period;
    if (sender->incomplete && !self->has_told_of_gap) {
        self->has_told_of_gap = true;
        station->counts.failures++;
        station_notify(station, "the destination has restarted, and lacks earlier frames");
    }
    if (sender->state == before)
        return;
    station->counts.ends += sender->state == DELIVERED;
    station->counts.failures += sender->state != DELIVERED;
    if (sender->state == TIMED_OUT)
        station_notify(station, "gave up: frame %" PRIu64 " was not acknowledged in time",
                       sender->base);
    if (sender->state == SESSION_IN_USE)
        station_notify(station,
                       "gave up: the destination knows session %u from an earlier run; "
                       "give the source another",
                       sender->session);
}

static void heard_head(coopdsm_station* station, const burst_control* control)
{
    source_state* self = station->state;
    arq_message message;
    if (!arq_read_head(station, control, &message) || !self->grid.is_set)
        return;
    const transfer_state before = self->sender.state;
    const int64_t round =
        grid_round_at(&self->grid, &station->timing, station_heard_at(station, NULL));
    arq_sender_hear(&self->sender, round, &message);
    report(station, before);
}

static void send_round(coopdsm_station* station)
{
    source_state* self = station->state;
    arq_sender* sender = &self->sender;
    const transfer_state before = sender->state;
    const uint64_t sent = sender->sent;
    frame_cursor frames;
    burst_control control;
    if (!arq_sender_plan(sender, self->grid.round, &frames.message, &control))
        return;
    for (cursor_rewind(&frames); cursor_next(&frames);) {
        coopdsm_complex* antennas[COOPDSM_MAX_NT];
        burst_shaper_place(station->shaper, frames.index,
                           coopdsm_packet_symbols(station->scheme, 0), antennas);
        coopdsm_source_send(self->node,
                            &self->packets[(sender->base + frames.position) % sender->window],
                            antennas);
    }
    station_send(station, self->grid.start, &control, NULL);
    self->busy_until = self->grid.start + station->timing.period;
    station->counts.resent += (uint64_t)control.frames - (sender->sent - sent);
    report(station, before);
}

/* The first round begins as soon as there is data, and so does the next if the clock has been set.
 */
static void find_next_round(coopdsm_station* station)
{
    source_state* self = station->state;
    const round_timing* timing = &station->timing;
    const int64_t soonest = arq_soonest(station);
    if (!self->grid.is_set || self->grid.start > soonest + 3 * timing->period) {
        self->grid.is_set = true;
        self->grid.start = soonest + timing->period / 8;
        self->busy_until = self->grid.start;
    } else if (self->grid.start < soonest) {
        const int64_t round = grid_round_at(&self->grid, timing, soonest - 1) + 1;
        self->grid = (round_grid){true, round, grid_start_of(&self->grid, timing, round)};
        station->counts.late += self->sender.base < self->sender.offered;
    }
}

static void advance(coopdsm_station* station)
{
    source_state* self = station->state;
    if (self->sender.offered == 0)
        return;
    find_next_round(station);
    if (arq_sender_has_finished(&self->sender)) {
        station->finished = station_now(station) > self->busy_until;
        return;
    }
    if (station->has_burst || !arq_is_due(station, self->grid.start, 2))
        return;
    send_round(station);
    self->grid.round++;
    self->grid.start += station->timing.period;
}

static void samples_ended(coopdsm_station* station)
{
    const source_state* self = station->state;
    station->counts.failures += self->sender.state == SENDING && self->sender.offered > 0;
}

const station_role arq_source_role = {.state_size = sizeof(source_state),
                                      .start = start,
                                      .release = release,
                                      .heard_head = heard_head,
                                      .advance = advance,
                                      .samples_ended = samples_ended,
                                      .has_room = has_room,
                                      .take_packet = take_packet};
