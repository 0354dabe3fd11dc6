/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Keeps what the radios have sent, until every receiver has heard it. */
#include "air/bursts.h"

#include <volk/volk.h>

#include <string.h>

coopdsm_status air_make_room(coopdsm_air* air, air_radio* radio, size_t room)
{
    const size_t pitch = room + 2 * (size_t)AIR_PAD;
    coopdsm_complex* samples =
        ARENA_NEW(&air->memory, coopdsm_complex, radio->capacity * (size_t)air->nt * pitch);
    TRY(arena_status(&air->memory));
    for (air_burst* burst = radio->bursts; burst < radio->bursts + radio->capacity; burst++)
        for (int antenna = 0; antenna < air->nt; antenna++, samples += pitch) {
            if (burst->samples > 0)
                memcpy(samples + AIR_PAD, burst->antennas[antenna],
                       burst->samples * sizeof *samples);
            burst->antennas[antenna] = samples + AIR_PAD;
        }
    radio->room = room;
    return COOPDSM_OK;
}

coopdsm_status air_allocate_bursts(coopdsm_air* air, size_t capacity)
{
    for (int index = 0; index < AIR_RADIOS; index++) {
        if (!air_can_send(air, index))
            continue;
        air_radio* radio = &air->radios[index];
        radio->bursts = ARENA_NEW(&air->memory, air_burst, capacity);
        TRY(arena_status(&air->memory));
        radio->capacity = capacity;
        radio->stored = 0;
        TRY(air_make_room(air, radio, air->usual_length));
    }
    return COOPDSM_OK;
}

air_burst* air_begin_burst(const coopdsm_air* air, air_radio* radio, int64_t time, uint64_t number)
{
    air_burst* burst = air_burst_at(radio, radio->stored++);
    burst->time = time;
    burst->samples = 0;
    burst->number = number;
    burst->offset = 0;
    burst->carrier_offset = air->options.carrier_offset;
    burst->delay = air->options.delay;
    return burst;
}

bool air_extend_burst(const coopdsm_air* air, air_radio* radio, air_burst* burst,
                      const coopdsm_complex* const* antennas, size_t count, const float* gains)
{
    coopdsm_complex* added[COOPDSM_MAX_NT];
    bool clipped = false;
    for (int antenna = 0; antenna < air->nt; antenna++) {
        coopdsm_complex* samples = added[antenna] = burst->antennas[antenna] + burst->samples;
        const size_t given = antennas[antenna] ? count : 0;
        if (given > 0)
            memcpy(samples, antennas[antenna], given * sizeof *samples);
        memset(samples + given, 0, (count - given + AIR_PAD) * sizeof *samples);
        clipped |= clip_to_full_scale(samples, count);
    }
    front_end_send(&air->front_end, &radio->sender_oscillator, added, air->nt, count);
    for (int antenna = 0; gains && antenna < air->nt; antenna++)
        volk_32f_s32f_multiply_32f((float*)added[antenna], (float*)added[antenna], gains[antenna],
                                   2 * (unsigned)count);
    burst->samples += count;
    return clipped;
}
