/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The rules of the virtual radios: whose turn it is, what is late, and when the air falls silent.
 */
#include "air/air.h"

#include <inttypes.h>
#include <string.h>

enum {
    /* How far a filter looks ahead, and how far beyond that a sender's promise must reach. */
    FILTER_REACH = 32,
    SEND_MARGIN = 64,
    /* Longer than any path's delay. */
    ECHO = 160,
    /* Receivers go on for this long after the last burst, so that they hear it out. */
    LINGER = 3 * COOPDSM_AIR_STEP,
    MOST_STEPS_LOST = 8,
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
    const bool exists = node >= 0 && node < air->senders;
    return open_port(&air->radios[exists ? node : 0].sender, exists, "sends", node);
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
    if (radio->receiver == PORT_ABSENT && radio->sent > 0)
        radio->promised = MAX(radio->promised, MIN(time, INT64_MAX / 4));
}

size_t coopdsm_air_longest_burst(const coopdsm_air* air)
{
    return air->longest;
}

static int64_t end_of(const air_burst* burst)
{
    return burst->time + (int64_t)burst->samples;
}

static int64_t last_end(const air_radio* radio)
{
    return radio->sent ? end_of(&radio->bursts[(radio->sent - 1) % AIR_BURSTS]) : radio->origin;
}

static bool all_have_heard(const coopdsm_air* air, double time)
{
    for (int i = 0; i < AIR_RADIOS; i++) {
        const air_radio* radio = &air->radios[i];
        if (radio->receiver == PORT_OPEN && (double)radio->heard / radio->rate < time + ECHO)
            return false;
    }
    return true;
}

coopdsm_air_result coopdsm_air_send(coopdsm_air* air, int node, const coopdsm_burst* burst)
{
    air_radio* radio = &air->radios[node];
    if (burst->samples > air->longest || imaxabs(burst->time / 2) > INT64_MAX / 8)
        return COOPDSM_AIR_REFUSED;
    /* A radio that only sends cannot know the time, so its clock is set by its first burst. */
    if (radio->receiver == PORT_ABSENT && radio->sent == 0)
        radio->origin = radio->promised = burst->time - COOPDSM_AIR_STEP;
    if (burst->time < MAX(radio->promised, last_end(radio)))
        return COOPDSM_AIR_LATE;

    air_burst* slot = &radio->bursts[radio->sent % AIR_BURSTS];
    if (radio->sent >= AIR_BURSTS && !all_have_heard(air, air_time_of(radio, end_of(slot)))) {
        /* Waiting helps only if the others can get past the oldest burst without this radio. */
        if (radio->receiver != PORT_OPEN)
            radio->promised = burst->time;
        const int64_t reach = radio->receiver == PORT_OPEN ? radio->origin + radio->heard - 2 * ECHO
                                                           : burst->time - 2 * COOPDSM_AIR_STEP;
        return end_of(slot) < reach ? COOPDSM_AIR_WAIT : COOPDSM_AIR_REFUSED;
    }
    slot->time = burst->time;
    slot->samples = burst->samples;
    bool clipped = false;
    for (int antenna = 0; antenna < air->nt; antenna++) {
        coopdsm_complex* samples = slot->antennas[antenna] + AIR_PAD;
        memcpy(samples, burst->antennas[antenna], burst->samples * sizeof *samples);
        memset(samples + burst->samples, 0, AIR_PAD * sizeof *samples);
        clipped |= air_clip(samples, burst->samples);
    }
    radio->sent++;
    return clipped ? COOPDSM_AIR_CLIPPED : COOPDSM_AIR_DONE;
}

/* A relay or second user stops after the first sender, and the destination after them all. */
static bool has_ended(const coopdsm_air* air, int receiver)
{
    const air_radio* radio = &air->radios[receiver];
    const int senders = receiver == AIR_RADIOS - 1 ? air->senders : 1;
    for (int from = 0; from < senders; from++) {
        const air_radio* sender = &air->radios[from];
        if (sender->sender == PORT_OPEN ||
            (double)radio->heard / radio->rate < air_time_of(sender, last_end(sender)) + LINGER)
            return false;
    }
    return true;
}

static bool may_hear_a_step(const coopdsm_air* air, const air_radio* radio)
{
    const double until = (double)(radio->heard + COOPDSM_AIR_STEP) / radio->rate + FILTER_REACH;
    for (int from = 0; from < air->senders; from++) {
        const air_radio* sender = &air->radios[from];
        if (sender->sender == PORT_OPEN &&
            air_time_of(sender, MAX(sender->promised, last_end(sender))) < until)
            return false;
    }
    return true;
}

static bool overflows(const coopdsm_air* air, int receiver, air_radio* radio)
{
    const double draw = air_draw(air, DRAW_OVERFLOW, receiver, (uint64_t)radio->heard);
    if (radio->steps_to_lose == 0 && draw < air->options.overflow_rate)
        radio->steps_to_lose = 1 + (int)(draw / air->options.overflow_rate * MOST_STEPS_LOST);
    if (radio->steps_to_lose == 0)
        return false;
    radio->steps_to_lose--;
    return true;
}

coopdsm_air_result coopdsm_air_receive(coopdsm_air* air, int node, coopdsm_complex* const* antennas,
                                       int64_t* time)
{
    const int receiver = air_index(node);
    air_radio* radio = &air->radios[receiver];
    for (;; radio->heard += COOPDSM_AIR_STEP) {
        /* Whatever the next step gives rise to comes after its last sample. */
        *time = radio->origin + radio->heard;
        radio->promised = *time + COOPDSM_AIR_STEP + SEND_MARGIN + air->options.latency;
        if (has_ended(air, receiver))
            return COOPDSM_AIR_ENDED;
        if (!may_hear_a_step(air, radio))
            return COOPDSM_AIR_WAIT;
        if (!overflows(air, receiver, radio))
            break;
    }
    air_render(air, receiver, antennas);
    radio->heard += COOPDSM_AIR_STEP;
    return COOPDSM_AIR_DONE;
}
