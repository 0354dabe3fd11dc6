/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Other transmitters, as a receiver's antenna r hears them: sqrt(P) exp(j p_r) s[n]. The phases p_r
 * stand for the direction, so each source has rank one across the antennas.
 *
 * A spur's s[n] is a tone. A neighbour's is white Gaussian noise, as a wider OFDM signal would be.
 * Packets are such noise in slots that are each taken with a given chance, from a new direction.
 */
#include "air/interference.h"

#include "air/draw.h"
#include "phy/pulse.h"

#include <gr-coopdsm/modem.h>

double interference_power(const interference* sources)
{
    double power = sources->packet_power + sources->neighbour_power;
    for (size_t spur = 0; spur < sources->spurs; spur++)
        power += sources->spur_powers[spur];
    return power;
}

static double draw_phase(const interference_target* target, air_draw_purpose purpose, int antenna,
                         uint64_t number)
{
    return air_draw(target->seed, purpose, target->radio * COOPDSM_MAX_NR + antenna, number);
}

static void add_spurs(const interference* sources, const interference_target* target)
{
    coopdsm_complex ones[INTERFERENCE_BLOCK];
    for (size_t i = 0; i < INTERFERENCE_BLOCK; i++)
        ones[i] = 1;
    for (size_t spur = 0; spur < sources->spurs; spur++) {
        const double frequency = sources->spur_frequencies[spur];
        const double phase = frequency * (double)target->position;
        for (int antenna = 0; antenna < target->antenna_count; antenna++)
            add_with_carrier(ones, phase + draw_phase(target, DRAW_SPUR_PHASE, antenna, spur),
                             frequency, sqrt(sources->spur_powers[spur]) * target->signals[antenna],
                             INTERFERENCE_BLOCK, target->antennas[antenna]);
    }
}

/* Noise on the block's samples from `first` to `end`, from direction number `direction`. */
static void add_noise(const interference_target* target, air_stream_purpose purpose, double power,
                      uint64_t direction, size_t first, size_t end)
{
    coopdsm_complex noise[INTERFERENCE_BLOCK];
    const random_stream stream = air_stream(target->seed, purpose, target->radio, 0);
    random_normal(&stream, (uint64_t)target->position + first, end - first, (float)sqrt(power),
                  noise + first);
    for (int antenna = 0; antenna < target->antenna_count; antenna++) {
        const coopdsm_complex gain =
            target->signals[antenna] *
            (coopdsm_complex)phasor_of(draw_phase(target, DRAW_DIRECTION, antenna, direction));
        for (size_t i = first; i < end; i++)
            target->antennas[antenna][i] += gain * noise[i];
    }
}

static void add_packets(const interference* sources, const interference_target* target)
{
    for (size_t first = 0, end; first < INTERFERENCE_BLOCK; first = end) {
        const int64_t slot = (target->position + (int64_t)first) / sources->packet_samples;
        end = (size_t)MIN((slot + 1) * sources->packet_samples - target->position,
                          INTERFERENCE_BLOCK);
        if (air_draw(target->seed, DRAW_PACKET, 0, (uint64_t)slot) < sources->packet_duty)
            add_noise(target, STREAM_PACKETS, sources->packet_power, 1 + (uint64_t)slot, first,
                      end);
    }
}

void interference_add(const interference* sources, const interference_target* target)
{
    if (sources->spurs > 0)
        add_spurs(sources, target);
    if (sources->neighbour_power > 0)
        add_noise(target, STREAM_NEIGHBOUR, sources->neighbour_power, 0, 0, INTERFERENCE_BLOCK);
    if (sources->packet_power > 0)
        add_packets(sources, target);
}
