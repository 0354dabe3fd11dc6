/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Creates stations, gives each its role, and passes it packets. */
#include "mac/station.h"

#include "nodes/node.h"
#include "schemes/scheme.h"

#include <string.h>

static const float MOST_TIMEOUT = 1e15f;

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

/* With acknowledgements, every node has the antennas of a relay. */
static bool goes_both_ways(const coopdsm_scheme* scheme, coopdsm_protocol protocol, int node)
{
    return protocol == COOPDSM_PROTOCOL_ARQ && coopdsm_scheme_users(scheme) == 1 &&
           node >= COOPDSM_DESTINATION && node < sender_count(scheme);
}

int coopdsm_protocol_inputs(const coopdsm_scheme* scheme, coopdsm_protocol protocol, int node)
{
    return goes_both_ways(scheme, protocol, node) ? coopdsm_scheme_nr(scheme)
                                                  : coopdsm_station_inputs(scheme, node);
}

int coopdsm_protocol_outputs(const coopdsm_scheme* scheme, coopdsm_protocol protocol, int node)
{
    return goes_both_ways(scheme, protocol, node) ? coopdsm_scheme_nt(scheme)
                                                  : coopdsm_station_outputs(scheme, node);
}

const char* coopdsm_protocol_name(coopdsm_protocol protocol)
{
    static const char* const names[] = {"slots", "pipelined", "arq"};
    return (size_t)protocol < COUNT_OF(names) ? names[protocol] : NULL;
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
    if (!coopdsm_protocol_name(options.protocol))
        return INVALID("protocol: there is no number %u", options.protocol);
    if (options.protocol != COOPDSM_PROTOCOL_SLOTS && coopdsm_scheme_users(station->scheme) == 2)
        return INVALID("protocol: %s needs a scheme with one source; two users keep to slots",
                       coopdsm_protocol_name(options.protocol));
    if (!(options.timeout >= 0 && options.timeout <= MOST_TIMEOUT))
        return INVALID("timeout: must be from 0 to %g samples, not %g", MOST_TIMEOUT,
                       options.timeout);
    options.timeout = options.timeout > 0 ? options.timeout : COOPDSM_DEFAULT_TIMEOUT;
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
    burst_shaper_start(station->shaper, memory, format, station_sender(station),
                       station->options.amplitude);
    const size_t room = coopdsm_station_longest_burst(station);
    for (size_t i = 0; i < COUNT_OF(station->bursts); i++)
        for (int antenna = 0; antenna < format->nt; antenna++)
            station->bursts[i].antennas[antenna] = ARENA_NEW(memory, coopdsm_complex, room);
    station->payload = ARENA_NEW(memory, uint8_t, coopdsm_packet_capacity(station->scheme));
}

static const station_role* role_of(const coopdsm_station* station)
{
    static const station_role* const roles[][3] = {
        [COOPDSM_PROTOCOL_SLOTS] = {&destination_role, &source_role, &relay_role},
        [COOPDSM_PROTOCOL_PIPELINED] = {&pipelined_destination_role, &pipelined_source_role,
                                        &pipelined_relay_role},
        [COOPDSM_PROTOCOL_ARQ] = {&arq_destination_role, &arq_source_role, &arq_relay_role}};
    if (station->node != COOPDSM_DESTINATION && coopdsm_scheme_users(station->scheme) == 2)
        return &user_role;
    return roles[station->options.protocol][MIN(station->node, 1) - COOPDSM_DESTINATION];
}

static void start_format(coopdsm_station* station)
{
    const coopdsm_station_options* options = &station->options;
    if (options->protocol == COOPDSM_PROTOCOL_SLOTS) {
        burst_format_start(&station->format, station->scheme, options->link);
        return;
    }
    station->timing = round_timing_of(station->scheme, options->protocol, options->guard);
    round_format_start(&station->format, &station->timing, options->protocol, options->link);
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
    station->scheme = scheme;
    TRY(adopt_options(station, options));
    station->node = node;
    station->earliest = INT64_MIN;
    start_format(station);
    const station_role* role = role_of(station);
    arena* memory = &station->memory;
    const int inputs = coopdsm_protocol_inputs(scheme, station->options.protocol, node);
    station->state = arena_allocate(memory, 1, role->state_size);
    if (inputs)
        station->receiver = burst_receiver_create(
            memory, &station->format, role == &user_role ? BURST_CALL : BURST_FRAME, inputs);
    if (coopdsm_protocol_outputs(scheme, station->options.protocol, node))
        station->shaper = ARENA_NEW(memory, burst_shaper, 1);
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

size_t coopdsm_station_period(const coopdsm_station* station)
{
    return (size_t)(station->options.protocol == COOPDSM_PROTOCOL_SLOTS
                        ? station_slot(station, COOPDSM_MAX_SENDERS)
                        : station->timing.period);
}

/* The receiver works block by block, and its filters look ahead. */
size_t coopdsm_station_shortest_guard(const coopdsm_scheme* scheme)
{
    return sender_count(scheme) > 1 ? RECEIVER_BLOCK + 64 : 0;
}

size_t coopdsm_station_longest_burst(const coopdsm_station* station)
{
    return station->shaper
               ? burst_shaper_room(burst_longest(&station->format, station_sender(station)))
               : 0;
}

int coopdsm_station_done(const coopdsm_station* station)
{
    return station->finished && !station->has_burst && station->frame_count == 0;
}

int coopdsm_station_wants_packet(const coopdsm_station* station)
{
    const bool has_data =
        station->node >= 0 && station->node < coopdsm_scheme_users(station->scheme);
    return has_data && !station->data_ended && !station->finished &&
           (station->role->has_room ? station->role->has_room(station) : !station->has_packet);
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
    if (station->role->take_packet)
        station->role->take_packet(station, station->packet);
    else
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
