/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_C_VIRTUAL_LINK_H
#define COOPDSM_TESTS_C_VIRTUAL_LINK_H

/* The stations of one link on the virtual air, run in turn, with a check on every frame. */

#include "check.h"

#include <gr-coopdsm/air.h>

static const coopdsm_air_options ROUGH_RADIOS = {
    .carrier_offset = 0.025, .clock_offset = 20, .delay = 37.3, .dc_offset = 3};

typedef struct virtual_link virtual_link;
struct virtual_link {
    coopdsm_scheme* scheme;
    coopdsm_air* air;
    int senders;
    int users;
    coopdsm_station* stations[COOPDSM_MAX_SENDERS]; /* NULL for one that is switched off */
    coopdsm_station* destination;
    coopdsm_protocol protocol;
    coopdsm_burst waiting[1 + COOPDSM_MAX_SENDERS]; /* the destination's first */
    bool closed[COOPDSM_MAX_SENDERS];
    uint64_t to_send;
    uint64_t offered[2];
    /* May change what the destination is about to hear. */
    void (*tamper)(virtual_link* link, coopdsm_complex* const* antennas);
    uint64_t steps;

    uint32_t session;
    uint64_t next_number;
    uint64_t intact;
    uint64_t lost;
    uint64_t helped;
    uint64_t late_at_radio;
    coopdsm_frame last;
    coopdsm_complex samples[COOPDSM_MAX_NR][COOPDSM_AIR_STEP];
    uint8_t payload[1 << 17];
};

static inline size_t link_payload(virtual_link* link, int user, uint64_t number)
{
    const size_t size = coopdsm_packet_capacity(link->scheme);
    uint64_t seed = 2 * number + (uint64_t)user;
    for (size_t i = 0; i < size; i += 8) {
        const uint64_t word = splitmix_next(&seed);
        memcpy(link->payload + i, &word, sizeof word);
    }
    return size;
}

/* `absent` has a bit for each sender that is switched off. */
static inline virtual_link* link_create_with(coopdsm_settings* settings, double snr_db,
                                             const coopdsm_air_options* radios, unsigned absent,
                                             coopdsm_station_options options)
{
    virtual_link* link = calloc(1, sizeof *link);
    check_that(link, "out of memory");
    check_ok(coopdsm_scheme_create(settings, &link->scheme));
    check_ok(coopdsm_air_create(link->scheme, settings, radios, &link->air));
    check_ok(coopdsm_air_set_snr(link->air, snr_db));
    coopdsm_settings_destroy(settings);
    link->protocol = options.protocol;
    link->users = coopdsm_scheme_users(link->scheme);
    link->senders = link->users + coopdsm_scheme_relays(link->scheme);
    for (int node = COOPDSM_DESTINATION; node < link->senders; node++) {
        if (node >= 0 && absent >> node & 1)
            continue;
        check_ok(coopdsm_station_create(link->scheme, node, &options,
                                        node >= 0 ? &link->stations[node] : &link->destination));
        if (coopdsm_protocol_outputs(link->scheme, link->protocol, node))
            check_ok(coopdsm_air_open_sender(link->air, node));
        if (coopdsm_protocol_inputs(link->scheme, link->protocol, node))
            check_ok(coopdsm_air_open_receiver(link->air, node));
    }
    return link;
}

static inline virtual_link* link_create(coopdsm_settings* settings, double snr_db,
                                        const coopdsm_air_options* radios, unsigned absent)
{
    return link_create_with(settings, snr_db, radios, absent, (coopdsm_station_options){0});
}

static inline void link_destroy(virtual_link* link)
{
    for (int node = 0; node < link->senders; node++)
        coopdsm_station_destroy(link->stations[node]);
    coopdsm_station_destroy(link->destination);
    coopdsm_air_destroy(link->air);
    coopdsm_scheme_destroy(link->scheme);
    free(link);
}

static inline void link_check_frame(virtual_link* link, const coopdsm_frame* frame)
{
    if (frame->session != link->session)
        link->next_number = 0;
    link->session = frame->session;
    check_that(frame->number == link->next_number, "frame %d came in place of %d",
               (int)frame->number, (int)link->next_number);
    link->next_number += frame->count;
    bool intact = true;
    for (int user = 0; user < link->users; user++) {
        const coopdsm_packet* packet = &frame->receptions[user].packet;
        if (frame->receptions[user].state != COOPDSM_PACKET_INTACT) {
            intact = false;
            continue;
        }
        assert_int_equal(packet->size, link_payload(link, user, frame->number));
        check_that(!memcmp(packet->payload, link->payload, packet->size), "a wrong frame");
    }
    link->intact += intact;
    link->lost += intact ? 0 : frame->count;
    link->helped += intact && !frame->receptions[0].source_alone;
    if (intact)
        link->last = *frame;
}

/* Returns whether the radio took all that the station has. */
static inline bool link_send(virtual_link* link, int node)
{
    coopdsm_burst* burst = &link->waiting[1 + node];
    coopdsm_station* station = node >= 0 ? link->stations[node] : link->destination;
    if (!burst->samples && !coopdsm_station_next_burst(station, burst))
        return true;
    const coopdsm_air_result result = coopdsm_air_send(link->air, node, burst);
    check_that(result != COOPDSM_AIR_CLIPPED && result != COOPDSM_AIR_REFUSED, "a bad burst");
    link->late_at_radio += result == COOPDSM_AIR_LATE;
    if (result != COOPDSM_AIR_WAIT)
        burst->samples = 0;
    return result != COOPDSM_AIR_WAIT;
}

/* Returns whether time has passed. */
static inline bool link_listen(virtual_link* link, int node, coopdsm_station* station)
{
    coopdsm_complex* antennas[COOPDSM_MAX_NR];
    for (int antenna = 0; antenna < COOPDSM_MAX_NR; antenna++)
        antennas[antenna] = link->samples[antenna];
    int64_t time;
    const coopdsm_air_result result = coopdsm_air_receive(link->air, node, antennas, &time);
    if (result == COOPDSM_AIR_WAIT)
        return false;
    if (result == COOPDSM_AIR_ENDED)
        coopdsm_station_end_samples(station);
    else
        coopdsm_station_set_time(station, time);
    if (node == COOPDSM_DESTINATION && link->tamper)
        link->tamper(link, antennas);
    link->steps += node == COOPDSM_DESTINATION;
    for (size_t left = result == COOPDSM_AIR_DONE ? COOPDSM_AIR_STEP : 0, events = 1;
         left || events;) {
        const size_t taken =
            coopdsm_station_listen(station, (const coopdsm_complex* const*)antennas, left);
        left -= taken;
        for (int antenna = 0; antenna < COOPDSM_MAX_NR; antenna++)
            antennas[antenna] += taken;
        coopdsm_frame frame;
        for (events = 0; coopdsm_station_next_frame(station, &frame); events++)
            if (node == COOPDSM_DESTINATION)
                link_check_frame(link, &frame);
    }
    return true;
}

static inline void link_run_sender(virtual_link* link, int node)
{
    coopdsm_station* station = link->stations[node];
    if (!station || link->closed[node])
        return;
    while (coopdsm_station_wants_packet(station)) {
        const uint64_t number = link->offered[node]++;
        const coopdsm_packet packet = {.payload = link->payload,
                                       .size = link_payload(link, node, number),
                                       .flags =
                                           number + 1 == link->to_send ? COOPDSM_PACKET_LAST : 0};
        check_ok(coopdsm_station_offer(station, &packet));
    }
    if (!link_send(link, node))
        return;
    if (coopdsm_station_done(station)) {
        link->closed[node] = true;
        coopdsm_air_close_sender(link->air, node);
        if (coopdsm_protocol_inputs(link->scheme, link->protocol, node))
            coopdsm_air_close_receiver(link->air, node);
    } else if (coopdsm_protocol_inputs(link->scheme, link->protocol, node)) {
        link_listen(link, node, station);
    }
}

/* Gives every station a turn, and returns whether the destination still listens. */
static inline bool link_turn(virtual_link* link)
{
    for (int node = 0; node < link->senders; node++)
        link_run_sender(link, node);
    if (link_send(link, COOPDSM_DESTINATION))
        link_listen(link, COOPDSM_DESTINATION, link->destination);
    return !coopdsm_station_done(link->destination);
}

static inline void link_run(virtual_link* link, uint64_t frames)
{
    link->to_send = frames;
    const uint64_t period = coopdsm_station_period(link->destination) / COOPDSM_AIR_STEP + 1;
    const uint64_t rounds = frames + (link->protocol == COOPDSM_PROTOCOL_ARQ ? 200 : 10);
    for (uint64_t turns = 0; link_turn(link); turns++)
        check_that(turns < rounds * period * 8, "the link has stalled");
}

#endif
