/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The source sends the frames that it has been offered in one burst, and then says that it has
 * ended. */
#include "mac/station.h"

typedef struct {
    coopdsm_source* node;
    uint64_t sent;
    int waiting; /* frames in the shaper */
    int ends_sent;
    bool has_sent;
    int64_t last_time;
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

static bool has_room(const coopdsm_station* station)
{
    return ((const source_state*)station->state)->waiting < station->timing.frames;
}

static void take_packet(coopdsm_station* station, coopdsm_packet packet)
{
    source_state* source = station->state;
    coopdsm_complex* antennas[COOPDSM_MAX_NT];
    burst_shaper_place(station->shaper, source->waiting, coopdsm_packet_symbols(station->scheme, 0),
                       antennas);
    packet.sequence = (uint32_t)(source->sent + (uint64_t)source->waiting++);
    coopdsm_source_send(source->node, &packet, antennas);
}

/* The relays answer the last burst in the round after it, so a late burst must keep clear of them.
 */
static int64_t next_time(const coopdsm_station* station)
{
    const source_state* source = station->state;
    const round_timing* timing = &station->timing;
    if (!source->has_sent)
        return MAX(station->earliest, 0);
    const int64_t round = source->last_time + timing->period;
    const int64_t time = MAX(round, station->earliest);
    const int64_t end = time + round_burst_samples(timing, 0, 0, source->waiting) + timing->gap;
    const bool is_clear =
        coopdsm_scheme_relays(station->scheme) == 0 || end <= round + timing->slots[1];
    return is_clear ? time : MAX(time, round + timing->period);
}

static void advance(coopdsm_station* station)
{
    source_state* source = station->state;
    if (station->finished || (source->waiting == 0 && !station->data_ended))
        return;
    const burst_control control = {.session = station->options.session,
                                   .sequence = sequence_of(source->sent),
                                   .frames = source->waiting};
    source->last_time = next_time(station);
    station_send(station, source->last_time, &control, NULL);
    if (source->waiting > 0)
        station->counts.air_samples += (uint64_t)station->timing.period;
    else
        station->finished = ++source->ends_sent == END_REPEATS;
    source->has_sent = true;
    source->sent += (uint64_t)source->waiting;
    source->waiting = 0;
}

const station_role pipelined_source_role = {.state_size = sizeof(source_state),
                                            .start = start,
                                            .release = release,
                                            .advance = advance,
                                            .has_room = has_room,
                                            .take_packet = take_packet};
