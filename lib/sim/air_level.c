/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A frame is one packet, and stations carry it in bursts over the virtual air. Stations remember
 * what they have heard, so each batch of frames is a transfer of its own, on new stations and a new
 * air.
 */
#include "sim/air_level.h"

#include "base/splitmix.h"
#include "sim/payloads.h"

#include <gr-coopdsm/air.h>

#include <string.h>

enum { TRANSFER_FRAMES = 32, STATIONS = COOPDSM_MAX_SENDERS + 1 };

/* What the virtual air's block has by default: radios that are only roughly in tune. */
static const coopdsm_air_options USUAL_RADIOS = {
    .carrier_offset = 0.025, .clock_offset = 20, .delay = 37.3, .dc_offset = 3};

typedef struct {
    int node;
    coopdsm_station* station;
    coopdsm_burst waiting; /* for the air to take it */
    uint64_t offered;
    size_t heard; /* samples */
    bool closed;
    /* By frame and user, of those that it is to hear. */
    uint64_t errors[TRANSFER_FRAMES][2];
    int iterations[TRANSFER_FRAMES];
} simulated_station;

typedef struct {
    payloads payloads;
    signal_buffer samples;
    uint64_t first; /* frame of the transfer */
    coopdsm_air* air;
    int count;
    simulated_station stations[STATIONS]; /* the destination is the last */
} transfer;

static void end_transfer(coopdsm_simulation* sim)
{
    transfer* t = sim->state;
    for (int i = 0; i < STATIONS; i++)
        coopdsm_station_destroy(t->stations[i].station);
    coopdsm_air_destroy(t->air);
    t->air = NULL;
    memset(t->stations, 0, sizeof t->stations);
}

static coopdsm_status add_station(coopdsm_simulation* sim, simulated_station* s, int node)
{
    transfer* t = sim->state;
    const size_t shortest = coopdsm_station_shortest_guard(sim->scheme);
    size_t latency = 0;
    for (const impairment_setting* i = sim->impairments; i; i = i->next)
        latency = choice_index("latency", i->name) == 0 ? (size_t)i->values[0] : latency;
    const size_t guard = MIN(MAX(shortest, COOPDSM_DEFAULT_GUARD) + latency, COOPDSM_MAX_GUARD);
    s->node = node;
    for (size_t frame = 0; frame < TRANSFER_FRAMES; frame++)
        s->errors[frame][0] = s->errors[frame][1] = 4 * t->payloads.size;
    TRY(coopdsm_station_create(sim->scheme, node,
                               &(coopdsm_station_options){.guard = (uint32_t)guard}, &s->station));
    if (node != COOPDSM_DESTINATION)
        TRY(coopdsm_air_open_sender(t->air, node));
    return coopdsm_station_inputs(sim->scheme, node) ? coopdsm_air_open_receiver(t->air, node)
                                                     : COOPDSM_OK;
}

static coopdsm_status begin_transfer(coopdsm_simulation* sim, uint64_t first)
{
    transfer* t = sim->state;
    end_transfer(sim);
    t->first = first;
    uint64_t state = sim->seed;
    state = splitmix_next(&state) + first;
    TRY(settings_set_integer(&sim->link, "seed", splitmix_next(&state)));
    TRY(coopdsm_air_create(sim->scheme, &sim->link, &USUAL_RADIOS, &t->air));
    for (const impairment_setting* i = sim->impairments; i; i = i->next)
        TRY(coopdsm_air_set(t->air, i->name, i->values, i->count));
    t->count = scheme_senders(sim->scheme) + 1;
    for (int i = 0; i < t->count; i++)
        TRY(add_station(sim, &t->stations[i], i + 1 < t->count ? i : COOPDSM_DESTINATION));
    return COOPDSM_OK;
}

coopdsm_status air_level_check(coopdsm_simulation* sim)
{
    return begin_transfer(sim, 0);
}

static coopdsm_status init(coopdsm_simulation* sim)
{
    transfer* t = sim->state;
    sim->batch = TRANSFER_FRAMES;
    signal_buffer_init(&t->samples, &sim->memory, COOPDSM_MAX_NR, COOPDSM_AIR_STEP);
    TRY(payloads_init(&t->payloads, sim));
    return air_level_check(sim);
}

/*
 * A base station has a reception for each user. Any other has one, of the source or the other user.
 */
static void take_frame(coopdsm_simulation* sim, simulated_station* s, const coopdsm_frame* frame)
{
    transfer* t = sim->state;
    const bool is_user = s->node >= 0 && sim->scheme->users > 1;
    for (int i = 0; i < (is_user ? 1 : sim->scheme->users); i++) {
        const coopdsm_reception* reception = &frame->receptions[i];
        const bool intact = reception->state == COOPDSM_PACKET_INTACT;
        const uint64_t number = intact ? reception->packet.sequence : frame->number;
        if (number >= TRANSFER_FRAMES || (reception->packet.flags & COOPDSM_PACKET_IDLE))
            continue;
        s->iterations[number] = reception->iterations;
        const coopdsm_packet sent =
            payloads_draw(&t->payloads, sim, t->first + number, is_user ? 1 - s->node : i);
        if (intact)
            s->errors[number][i] = payload_errors(&sent, reception);
    }
}

static void listen(coopdsm_simulation* sim, simulated_station* s)
{
    transfer* t = sim->state;
    signal_buffer samples = t->samples;
    int64_t time;
    const coopdsm_air_result result = coopdsm_air_receive(t->air, s->node, samples.arrays, &time);
    if (result == COOPDSM_AIR_WAIT)
        return;
    s->heard += COOPDSM_AIR_STEP;
    if (result == COOPDSM_AIR_ENDED)
        coopdsm_station_end_samples(s->station);
    else
        coopdsm_station_set_time(s->station, time);
    for (size_t left = result == COOPDSM_AIR_DONE ? COOPDSM_AIR_STEP : 0, news = 1; left || news;) {
        const size_t taken =
            coopdsm_station_listen(s->station, (const coopdsm_complex* const*)samples.arrays, left);
        left -= taken;
        for (int antenna = 0; antenna < COOPDSM_MAX_NR; antenna++)
            samples.arrays[antenna] += taken;
        coopdsm_frame frame;
        for (news = 0; coopdsm_station_next_frame(s->station, &frame); news++)
            take_frame(sim, s, &frame);
    }
}

static coopdsm_status run_sender(coopdsm_simulation* sim, simulated_station* s)
{
    transfer* t = sim->state;
    const bool listens = coopdsm_station_inputs(sim->scheme, s->node) > 0;
    if (s->offered < TRANSFER_FRAMES && coopdsm_station_wants_packet(s->station)) {
        coopdsm_packet packet = payloads_draw(&t->payloads, sim, t->first + s->offered, s->node);
        packet.flags = ++s->offered == TRANSFER_FRAMES ? COOPDSM_PACKET_LAST : 0;
        TRY(coopdsm_station_offer(s->station, &packet));
    }
    if (s->waiting.samples || coopdsm_station_next_burst(s->station, &s->waiting)) {
        if (coopdsm_air_send(t->air, s->node, &s->waiting) == COOPDSM_AIR_WAIT)
            return COOPDSM_OK;
        s->waiting.samples = 0;
    }
    s->closed = coopdsm_station_done(s->station);
    if (s->closed)
        coopdsm_air_close_sender(t->air, s->node);
    if (s->closed && listens)
        coopdsm_air_close_receiver(t->air, s->node);
    else if (listens)
        listen(sim, s);
    return COOPDSM_OK;
}

static coopdsm_status run_transfer(coopdsm_simulation* sim)
{
    transfer* t = sim->state;
    simulated_station* destination = &t->stations[t->count - 1];
    /* Two users repeat a round that fails, and in the worst air they would never be done. */
    const size_t most = 8 * TRANSFER_FRAMES * coopdsm_station_period(destination->station);
    while (!coopdsm_station_done(destination->station) && destination->heard < most) {
        for (simulated_station* s = t->stations; s < destination; s++)
            if (!s->closed)
                TRY(run_sender(sim, s));
        listen(sim, destination);
    }
    return COOPDSM_OK;
}

static coopdsm_status run(coopdsm_simulation* sim, uint64_t first, size_t frames,
                          coopdsm_counts* counts)
{
    transfer* t = sim->state;
    const coopdsm_scheme* scheme = sim->scheme;
    const size_t skipped = first % TRANSFER_FRAMES;
    TRY(begin_transfer(sim, first - skipped));
    TRY(coopdsm_air_set_snr(t->air, sim->snr_db));
    TRY(run_transfer(sim));
    const simulated_station* destination = &t->stations[t->count - 1];
    for (size_t frame = skipped; frame < skipped + frames; frame++) {
        const uint64_t* errors = destination->errors[frame];
        count_frame(counts, sim->data_bits, errors[0] + (scheme->users > 1 ? errors[1] : 0),
                    destination->iterations[frame]);
        for (int s = scheme->users > 1 ? 0 : 1; s < scheme_senders(scheme) && !sim->ideal; s++)
            count_relay_frame(counts, 8 * t->payloads.size, t->stations[s].errors[frame][0]);
    }
    return COOPDSM_OK;
}

const simulation_level air_level = {sizeof(transfer), init, end_transfer, run};
