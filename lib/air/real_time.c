/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The air when time follows the wall clock and waits for nobody. A receiver's samples are made once
 * their time has passed, from whatever was sent by then. A receiver that falls too far behind loses
 * samples, as a radio's buffer would.
 */
#include "air/real_time.h"

#include "air/bursts.h"
#include "air/levels.h"
#include "air/render.h"

#include <inttypes.h>

/* How far a receiver may fall behind. */
static const double BACKLOG_SECONDS = 1;
enum { MOST_BACKLOG_SAMPLES = 1 << 19 };

static int64_t backlog(const real_time_air* self)
{
    return (int64_t)fmin(fmax(self->rate * BACKLOG_SECONDS, 4 * WIRE_SAMPLES),
                         MOST_BACKLOG_SAMPLES);
}

coopdsm_status real_time_start(real_time_air* self, coopdsm_air* air, double rate)
{
    *self = (real_time_air){.air = air, .rate = rate};
    coopdsm_air_restart(air);
    for (int radio = 0; radio < AIR_RADIOS; radio++)
        air->radios[radio].origin = 0;
    const size_t samples = WIRE_QUEUED_SAMPLES + (size_t)backlog(self);
    return air_allocate_bursts(air, WIRE_QUEUED_BURSTS + 8 + samples / air->usual_length);
}

static int64_t sample_at(const real_time_air* self, const air_radio* radio, long double seconds)
{
    return (int64_t)(seconds * self->rate * radio->clock_rate);
}

static void skip_to(air_radio* radio, int64_t sample)
{
    radio->received = MAX(radio->received, sample - sample % AIR_CHUNK);
}

static void start_listening(real_time_air* self, int index, const wire_header* header,
                            long double now)
{
    air_radio* radio = &self->air->radios[index];
    air_listener* listener = &self->listeners[index];
    if (!listener->listening || listener->run != header->run) {
        radio->received = 0;
        skip_to(radio, MAX(header->time, sample_at(self, radio, now) - backlog(self)));
    }
    const size_t block = MIN(round_up(MAX(header->count, 1), AIR_CHUNK), (size_t)WIRE_SAMPLES);
    *listener = (air_listener){.listening = true, .run = header->run, .block = block};
    radio->receiver_tuning = header->frequency / self->rate;
    for (int antenna = 0; antenna < radio->inputs; antenna++)
        radio->port_gains[antenna] = header->gains[antenna];
}

/* Whoever has yet to hear the burst that this one replaces has an overflow instead. */
static air_burst* begin_piece(real_time_air* self, int index, int64_t time, long double now)
{
    air_radio* sender = &self->air->radios[index];
    if (sender->stored > 0 && sender->stored >= sender->capacity) {
        const double end =
            air_time_at(sender, (double)air_burst_end(air_burst_at(sender, sender->stored)));
        for (int to = 0; to < AIR_RADIOS; to++) {
            air_radio* radio = &self->air->radios[to];
            skip_to(radio, MIN((int64_t)(end * radio->clock_rate) + 2 * (int64_t)AIR_CHUNK,
                               sample_at(self, radio, now)));
        }
    }
    return air_begin_burst(self->air, sender, time, self->bursts[index] - 1);
}

static void transmit(real_time_air* self, int index, const wire_packet* packet, long double now)
{
    coopdsm_air* air = self->air;
    const wire_header* header = &packet->header;
    air_radio* radio = &air->radios[index];
    if (radio->sender == PORT_ABSENT) {
        radio->sender = PORT_OPEN;
        air_set_levels(air);
    }
    air_burst* piece = radio->stored ? air_burst_at(radio, radio->stored - 1) : NULL;
    if (header->kind == WIRE_BURST || !piece || air_burst_end(piece) != header->time) {
        self->bursts[index]++;
        piece = begin_piece(self, index, header->time, now);
    }
    radio->sender_tuning = header->frequency / self->rate;
    for (size_t done = 0, part; done < header->count; done += part) {
        if (piece->samples == radio->room) {
            const uint64_t offset = piece->offset + piece->samples;
            piece = begin_piece(self, index, air_burst_end(piece), now);
            piece->offset = offset;
        }
        part = MIN(header->count - done, radio->room - piece->samples);
        const coopdsm_complex* antennas[COOPDSM_MAX_NT] = {0};
        for (size_t antenna = 0; antenna < header->antennas; antenna++)
            antennas[antenna] = packet->samples + antenna * header->count + done;
        air_extend_burst(air, radio, piece, antennas, part, header->gains);
    }
}

bool real_time_obey(real_time_air* self, int radio, const wire_packet* packet, size_t size,
                    long double now)
{
    const wire_header* header = &packet->header;
    if (size < sizeof *header || header->antennas > COOPDSM_MAX_NT || size != wire_size(header) ||
        header->time < 0 || header->time > INT64_MAX / 4)
        return false;
    switch (header->kind) {
    case WIRE_LISTEN:
        start_listening(self, radio, header, now);
        return true;
    case WIRE_STOP:
        self->listeners[radio].listening = false;
        return true;
    case WIRE_BURST:
    case WIRE_MORE:
        if (air_can_send(self->air, radio) && header->count <= WIRE_SAMPLES)
            transmit(self, radio, packet, now);
        return header->count <= WIRE_SAMPLES;
    default:
        return false;
    }
}

/* A packet stays within one step, since overflows are drawn step by step. */
static size_t next_count(const real_time_air* self, int radio)
{
    const size_t left = COOPDSM_AIR_STEP - self->air->radios[radio].received % COOPDSM_AIR_STEP;
    return MIN(self->listeners[radio].block, left);
}

long double real_time_due(const real_time_air* self, int radio)
{
    const air_radio* receiver = &self->air->radios[radio];
    const int64_t end = receiver->received + (int64_t)next_count(self, radio) + AIR_LOOKAHEAD;
    return (long double)end / receiver->clock_rate / self->rate;
}

bool real_time_receive(real_time_air* self, int radio, long double now, wire_packet* packet)
{
    air_radio* receiver = &self->air->radios[radio];
    const int64_t present = sample_at(self, receiver, now);
    if (present - receiver->received > backlog(self))
        skip_to(receiver, present);
    for (;; receiver->received += COOPDSM_AIR_STEP) {
        if (real_time_due(self, radio) > now)
            return false;
        if (receiver->received % COOPDSM_AIR_STEP != 0 || !air_loses_step(self->air, radio))
            break;
    }
    const size_t count = next_count(self, radio);
    packet->header = (wire_header){.kind = WIRE_RECEIVED,
                                   .run = self->listeners[radio].run,
                                   .antennas = (uint32_t)receiver->inputs,
                                   .count = (uint32_t)count,
                                   .time = receiver->received};
    coopdsm_complex* antennas[COOPDSM_MAX_NR];
    for (int antenna = 0; antenna < receiver->inputs; antenna++)
        antennas[antenna] = packet->samples + (size_t)antenna * count;
    air_render(self->air, radio, count, antennas);
    return true;
}
