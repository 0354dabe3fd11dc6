/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Virtual time, as in a conservative discrete-event simulation. Each sender has a time before which
 * it will send nothing new, and a receiver gets a step of samples only once the step ends before
 * all of those times. So no order of the calls can change what is received.
 */
#include "air/bursts.h"
#include "air/levels.h"
#include "air/render.h"

#include <inttypes.h>

enum {
    /* A sender must stay idle for longer than the receivers' filters look ahead. */
    SEND_MARGIN = 2 * AIR_LOOKAHEAD,
    /* Longer than any path's delay, without its echoes. */
    FLIGHT = AIR_MAX_DELAY + 60,
    /* Receivers go on for this long after the last burst, so that they hear it out. */
    LINGER = 3 * COOPDSM_AIR_STEP,
};

static coopdsm_status open_port(air_port* port, bool exists, const char* what, int node)
{
    if (!exists)
        return INVALID("node: the scheme has no node %d that %s", node, what);
    if (*port != PORT_ABSENT)
        return INVALID("node: number %d already has a radio that %s", node, what);
    *port = PORT_OPEN;
    return COOPDSM_OK;
}

coopdsm_status coopdsm_air_open_sender(coopdsm_air* air, int node)
{
    REQUIRE(air);
    const bool exists =
        node >= COOPDSM_DESTINATION && node < air->senders && air_can_send(air, air_index(node));
    TRY(open_port(&air->radios[exists ? air_index(node) : 0].sender, exists, "sends", node));
    air_set_levels(air);
    return COOPDSM_OK;
}

coopdsm_status coopdsm_air_open_receiver(coopdsm_air* air, int node)
{
    REQUIRE(air);
    const bool known = node >= COOPDSM_DESTINATION && node < air->senders;
    air_radio* radio = &air->radios[known ? air_index(node) : 0];
    return open_port(&radio->receiver, known && radio->inputs > 0, "listens", node);
}

void coopdsm_air_close_sender(coopdsm_air* air, int node)
{
    air->radios[air_index(node)].sender = PORT_CLOSED;
}

void coopdsm_air_close_receiver(coopdsm_air* air, int node)
{
    air->radios[air_index(node)].receiver = PORT_CLOSED;
}

void coopdsm_air_tune_sender(coopdsm_air* air, int node, double offset)
{
    air->radios[air_index(node)].sender_tuning = offset;
}

void coopdsm_air_tune_receiver(coopdsm_air* air, int node, double offset)
{
    air->radios[air_index(node)].receiver_tuning = offset;
}

void coopdsm_air_promise(coopdsm_air* air, int node, int64_t time)
{
    air_radio* radio = &air->radios[air_index(node)];
    if (radio->receiver == PORT_ABSENT && radio->stored > 0)
        radio->idle_until = MAX(radio->idle_until, MIN(time, INT64_MAX / 4));
}

size_t coopdsm_air_longest_burst(const coopdsm_air* air)
{
    return air->longest;
}

static double air_time_of(const air_radio* radio, int64_t time)
{
    return air_time_at(radio, (double)(time - radio->origin));
}

static int64_t last_end(const air_radio* radio)
{
    return radio->stored ? air_burst_end(air_burst_at(radio, radio->stored - 1)) : radio->origin;
}

static bool all_have_heard(const coopdsm_air* air, double time)
{
    for (int i = 0; i < AIR_RADIOS; i++) {
        const air_radio* radio = &air->radios[i];
        if (radio->receiver == PORT_OPEN &&
            air_time_at(radio, (double)radio->received) < time + FLIGHT + air_tail(air))
            return false;
    }
    return true;
}

coopdsm_air_result coopdsm_air_send(coopdsm_air* air, int node, const coopdsm_burst* burst)
{
    air_radio* radio = &air->radios[air_index(node)];
    if (burst->samples > air->longest || imaxabs(burst->time / 2) > INT64_MAX / 8)
        return COOPDSM_AIR_REFUSED;
    if (burst->samples > radio->room &&
        air_make_room(air, radio, MIN(2 * burst->samples, air->longest)) != COOPDSM_OK)
        return COOPDSM_AIR_REFUSED;
    /* A radio that only sends cannot know the time, so its clock is set by its first burst. */
    if (radio->receiver == PORT_ABSENT && radio->stored == 0)
        radio->origin = radio->idle_until = burst->time - COOPDSM_AIR_STEP;
    if (burst->time < MAX(radio->idle_until, last_end(radio)))
        return COOPDSM_AIR_LATE;

    const air_burst* oldest = air_burst_at(radio, radio->stored);
    if (radio->stored >= radio->capacity &&
        !all_have_heard(air, air_time_of(radio, air_burst_end(oldest)))) {
        /* Waiting helps only if the others can get past the oldest burst without this radio. */
        if (radio->receiver != PORT_OPEN)
            radio->idle_until = burst->time;
        const int64_t reach =
            radio->receiver == PORT_OPEN
                ? radio->origin + radio->received - 2 * (int64_t)(FLIGHT + air_tail(air))
                : burst->time - 2 * COOPDSM_AIR_STEP;
        return air_burst_end(oldest) < reach ? COOPDSM_AIR_WAIT : COOPDSM_AIR_REFUSED;
    }
    air_burst* stored = air_begin_burst(air, radio, burst->time, radio->stored);
    const bool clipped =
        air_extend_burst(air, radio, stored, burst->antennas, burst->samples, NULL);
    return clipped ? COOPDSM_AIR_CLIPPED : COOPDSM_AIR_DONE;
}

/* A relay or second user stops after the first sender, and the destination after them all. */
static bool has_ended(const coopdsm_air* air, int receiver)
{
    const air_radio* radio = &air->radios[receiver];
    const int senders = receiver == AIR_RADIOS - 1 ? air->senders : 1;
    for (int from = 0; from < senders; from++) {
        const air_radio* sender = &air->radios[from];
        if (sender->sender == PORT_OPEN || air_time_at(radio, (double)radio->received) <
                                               air_time_of(sender, last_end(sender)) + LINGER)
            return false;
    }
    return true;
}

static bool may_hear_a_step(const coopdsm_air* air, const air_radio* radio)
{
    const double until =
        air_time_at(radio, (double)(radio->received + COOPDSM_AIR_STEP)) + AIR_LOOKAHEAD;
    for (int from = 0; from < AIR_RADIOS; from++) {
        const air_radio* sender = &air->radios[from];
        if (sender->sender == PORT_OPEN &&
            air_time_of(sender, MAX(sender->idle_until, last_end(sender))) < until)
            return false;
    }
    return true;
}

coopdsm_air_result coopdsm_air_receive(coopdsm_air* air, int node, coopdsm_complex* const* antennas,
                                       int64_t* time)
{
    const int receiver = air_index(node);
    air_radio* radio = &air->radios[receiver];
    for (;; radio->received += COOPDSM_AIR_STEP) {
        /* Whatever the next step gives rise to comes after its last sample. */
        *time = radio->origin + radio->received;
        radio->idle_until = *time + COOPDSM_AIR_STEP + SEND_MARGIN + air->options.latency;
        if (has_ended(air, receiver))
            return COOPDSM_AIR_ENDED;
        if (!may_hear_a_step(air, radio))
            return COOPDSM_AIR_WAIT;
        if (!air_loses_step(air, receiver))
            break;
    }
    air_render(air, receiver, COOPDSM_AIR_STEP, antennas);
    for (int antenna = 0; antenna < radio->inputs; antenna++)
        clip_to_full_scale(antennas[antenna], COOPDSM_AIR_STEP);
    return COOPDSM_AIR_DONE;
}
