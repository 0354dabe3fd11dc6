/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The source sends a frame each period, and then says that it has ended. */
#include "mac/station.h"

typedef struct {
    coopdsm_source* node;
    int64_t next_time;
    uint64_t frames;
    int ends_sent;
} source_state;

static coopdsm_status start(coopdsm_station* station)
{
    source_state* source = station->state;
    return coopdsm_source_create(station->scheme, &source->node);
}

static void release(coopdsm_station* station)
{
    coopdsm_source_destroy(((source_state*)station->state)->node);
}

static void advance(coopdsm_station* station)
{
    source_state* source = station->state;
    if (station->finished || (!station->has_packet && !station->data_ended))
        return;
    const burst_control control = {.kind = station->has_packet ? BURST_FRAME : BURST_END,
                                   .session = station->options.session,
                                   .sequence = sequence_of(source->frames)};
    if (station->has_packet) {
        station->packet.sequence = (uint32_t)source->frames++;
        coopdsm_source_send(source->node, &station->packet, station->shaper->data);
        station->has_packet = false;
        station->counts.air_samples += coopdsm_station_period(station);
    } else {
        station->finished = ++source->ends_sent == END_REPEATS;
    }
    const int64_t time = MAX(source->next_time, station->earliest);
    station_send(station, time, &control, NULL);
    source->next_time = time + (int64_t)coopdsm_station_period(station);
}

const station_role source_role = {
    .state_size = sizeof(source_state), .start = start, .release = release, .advance = advance};
