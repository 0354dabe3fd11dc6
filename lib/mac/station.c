/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Creates stations, gives each its role, and passes it packets. */
#include "mac/station.h"

#include "nodes/node.h"
#include "schemes/scheme.h"

#include <string.h>

int coopdsm_station_inputs(const coopdsm_scheme* scheme, int node)
{
    if (node < COOPDSM_DESTINATION || node >= sender_count(scheme))
        return 0;
    if (node != COOPDSM_DESTINATION && coopdsm_scheme_users(scheme) == 2)
        return 1;
    return node == 0 ? 0 : coopdsm_scheme_nr(scheme);
}

int coopdsm_station_outputs(const coopdsm_scheme* scheme, int node)
{
    return node >= 0 && node < sender_count(scheme) ? coopdsm_scheme_nt(scheme) : 0;
}

static coopdsm_status adopt_options(coopdsm_station* station, const coopdsm_station_options* given)
{
    coopdsm_station_options options = given ? *given : (coopdsm_station_options){0};
    if (options.link >= 1u << LINK_BITS)
        return INVALID("link: must be from 0 to 255, not %u", options.link);
    if (options.guard > COOPDSM_MAX_GUARD)
        return INVALID("guard: must be at most %d samples, not %u", COOPDSM_MAX_GUARD,
                       options.guard);
    if (!(options.amplitude >= 0 && options.amplitude <= 1))
        return INVALID("amplitude: must be above 0 and at most 1, not %g", options.amplitude);
    options.session %= 1u << SESSION_BITS;
    options.guard = options.guard ? options.guard : COOPDSM_DEFAULT_GUARD;
    options.amplitude = options.amplitude > 0 ? options.amplitude : (float)DEFAULT_AMPLITUDE;
    station->options = options;
    return COOPDSM_OK;
}

static void start_sending(coopdsm_station* station)
{
    arena* memory = &station->memory;
    const burst_format* format = &station->format;
    burst_shaper_start(station->shaper, memory, format, station->node, station->options.amplitude);
    const size_t room = coopdsm_station_longest_burst(station);
    for (size_t i = 0; i < COUNT_OF(station->bursts); i++)
        for (int antenna = 0; antenna < format->nt; antenna++)
            station->bursts[i].antennas[antenna] = ARENA_NEW(memory, coopdsm_complex, room);
    station->payload = ARENA_NEW(memory, uint8_t, coopdsm_packet_capacity(station->scheme));
}

static coopdsm_status init(coopdsm_station* station, const coopdsm_scheme* scheme, int node,
                           const coopdsm_station_options* options)
{
    if (node < COOPDSM_DESTINATION || node >= sender_count(scheme))
        return INVALID("index: the scheme has no %s %d",
                       coopdsm_scheme_users(scheme) == 2 ? "user" : "relay", node);
    if (scheme->forwarding == FORWARD_AMPLIFY)
        return INVALID("forward: a radio relay cannot amplify, since the destination would not "
                       "learn the first hop's channel and noise; use repeat");
    TRY(adopt_options(station, options));
    station->scheme = scheme;
    station->node = node;
    station->earliest = INT64_MIN;
    burst_format_start(&station->format, scheme, station->options.link);
    const station_role* role = node == COOPDSM_DESTINATION         ? &destination_role
                               : coopdsm_scheme_users(scheme) == 2 ? &user_role
                               : node == 0                         ? &source_role
                                                                   : &relay_role;
    arena* memory = &station->memory;
    const int inputs = coopdsm_station_inputs(scheme, node);
    station->state = arena_allocate(memory, 1, role->state_size);
    if (inputs)
        station->receiver = burst_receiver_create(
            memory, &station->format, role == &user_role ? BURST_CALL : BURST_FRAME, inputs);
    station->shaper = node >= 0 ? ARENA_NEW(memory, burst_shaper, 1) : NULL;
    TRY(arena_status(memory));
    if (station->shaper)
        start_sending(station);
    station->role = role;
    TRY(role->start(station));
    return arena_status(memory);
}

coopdsm_status coopdsm_station_create(const coopdsm_scheme* scheme, int node,
                                      const coopdsm_station_options* options,
                                      coopdsm_station** station)
{
    CREATE_NODE(coopdsm_station, station, init, scheme, node, options);
}

void coopdsm_station_destroy(coopdsm_station* station)
{
    if (!station)
        return;
    if (station->role)
        station->role->release(station);
    arena_release(&station->memory);
}

size_t coopdsm_station_longest_burst(const coopdsm_station* station)
{
    return station->shaper ? burst_shaper_room(burst_longest(&station->format, station->node)) : 0;
}

int coopdsm_station_done(const coopdsm_station* station)
{
    return station->finished && !station->has_burst && station->frame_count == 0;
}

int coopdsm_station_wants_packet(const coopdsm_station* station)
{
    return (station->role == &source_role || station->role == &user_role) && !station->has_packet &&
           !station->data_ended && !station->finished;
}

coopdsm_status coopdsm_station_offer(coopdsm_station* station, const coopdsm_packet* packet)
{
    REQUIRE(station);
    REQUIRE(packet);
    if (!coopdsm_station_wants_packet(station))
        return INVALID("the station has no room for a packet");
    const size_t capacity = coopdsm_packet_capacity(station->scheme);
    if (packet->size > capacity)
        return INVALID("a payload of %zu bytes does not fit a packet of %zu", packet->size,
                       capacity);
    if (packet->flags >= 2 * COOPDSM_PACKET_IDLE)
        return INVALID("the packet's flags 0x%x are unknown", packet->flags);
    if (packet->size > 0) {
        REQUIRE(packet->payload);
        memcpy(station->payload, packet->payload, packet->size);
    }
    station->packet =
        (coopdsm_packet){.payload = station->payload, .size = packet->size, .flags = packet->flags};
    station->has_packet = true;
    station->data_ended = (packet->flags & COOPDSM_PACKET_LAST) != 0;
    return COOPDSM_OK;
}

int coopdsm_station_next_burst(coopdsm_station* station, coopdsm_burst* burst)
{
    if (!station->receiver)
        station->role->advance(station);
    if (!station->has_burst)
        return 0;
    station->has_burst = false;
    const outgoing_burst* next = &station->bursts[station->waiting];
    if (station_is_late(station, next->time)) {
        station->counts.late++;
        return 0;
    }
    *burst = (coopdsm_burst){.time = next->time,
                             .samples = next->samples,
                             .antennas = (const coopdsm_complex* const*)next->antennas};
    station->waiting = 1 - station->waiting;
    station->counts.sent++;
    return 1;
}

const coopdsm_station_counts* coopdsm_station_counters(const coopdsm_station* station)
{
    return &station->counts;
}
