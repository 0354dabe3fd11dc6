/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * What antenna r of a virtual radio receives at its sample n:
 *
 *     y_r[n] = sum over bursts of sqrt(SNR) exp(2 pi j f n) (H * x)_r(t(n) - delay - skew_r)
 *              + noise + DC + interference.
 *
 * H * x is the burst after the multipath channel, f the difference of the two carriers, and t(n)
 * the sender's clock at the receiver's sample n. Clocks differ by at most 200 ppm, so t(n) - n
 * moves by 0.05 samples within a chunk, and one fractional-delay filter serves all of it.
 */
#include "air/render.h"

#include "air/draw.h"

_Static_assert((int)AIR_CHUNK == (int)INTERFERENCE_BLOCK, "interference is added chunk by chunk");
_Static_assert(AIR_SEGMENT + 2 * AIR_MAX_SKEW <= MULTIPATH_BLOCK, "a segment is faded at once");

/* A radio's own bursts overload its receiver. */
static const float OWN_GAIN = 3;

static double path_delay(const coopdsm_air* air, const air_burst* burst, int from, int to)
{
    /* Two users must be equally far from the base station, to a fraction of a symbol. */
    return burst->delay * (air->two_users ? 1 : 1 - (double)((from * AIR_RADIOS + to) % 7) / 14);
}

/* In cycles a sample of the receiver. */
static double carrier_between(const coopdsm_air* air, const air_burst* burst, int from, int to)
{
    const double offset = air_offset_factor(from) * burst->carrier_offset / 2 -
                          air_offset_factor(to) * burst->carrier_offset / 2;
    const double tuning = air->radios[from].sender_tuning - air->radios[to].receiver_tuning;
    return (offset + tuning) / air->radios[to].clock_rate;
}

static void add_burst(const coopdsm_air* air, int from, int to, const air_burst* burst,
                      coopdsm_complex* const* antennas)
{
    const air_radio* sender = &air->radios[from];
    const air_radio* receiver = &air->radios[to];
    const air_path* path = &air->paths[from][to];
    const double half = AIR_CHUNK / 2.0;
    const double start = (double)receiver->received;
    const double sent_at = air_time_at(receiver, start + half) - path_delay(air, burst, from, to);
    const double position = (sent_at - sender->clock_lag) * sender->clock_rate -
                            (double)(burst->time - sender->origin) - half;
    if (position < PULSE_CENTRE - AIR_SEGMENT ||
        position > (double)burst->samples + PULSE_CENTRE + air_tail(air) ||
        air_draw(air->seed, DRAW_LOSS, from * AIR_RADIOS + to, burst->number) <
            air->options.loss_rate)
        return;
    const double carrier = carrier_between(air, burst, from, to);
    if (!(fabs(carrier) < 0.5))
        return; /* outside the receiver's band */

    /* The fading's time counts from a segment before the burst. */
    const int64_t history = air->antenna_skew > 0 ? 2 * AIR_MAX_SKEW : 0;
    const int64_t first = (int64_t)floor(position + AIR_SEGMENT) - PULSE_CENTRE - history;
    coopdsm_complex faded[COOPDSM_MAX_NR][MULTIPATH_BLOCK];
    const coopdsm_complex* in[COOPDSM_MAX_NT];
    coopdsm_complex* out[COOPDSM_MAX_NR];
    for (int antenna = 0; antenna < air->nt; antenna++)
        in[antenna] = burst->antennas[antenna] + first - AIR_SEGMENT;
    for (int antenna = 0; antenna < receiver->inputs; antenna++)
        out[antenna] = faded[antenna];
    multipath_apply(&path->channel, &air->profile, burst->number, burst->offset + (uint64_t)first,
                    (size_t)(AIR_SEGMENT + history), in, out);

    const double gain = receiver->noise * sqrt(path->snr) / pulse_symbol_gain(DEFAULT_AMPLITUDE);
    for (int antenna = 0; antenna < receiver->inputs; antenna++) {
        const double skew = air->antenna_skew * antenna / MAX(receiver->inputs - 1, 1);
        int64_t read_from;
        const float* taps = pulse_taps(&air->delays, position + AIR_SEGMENT - skew, &read_from);
        coopdsm_complex delayed[AIR_CHUNK];
        KERNEL(filter_samples)(faded[antenna] + (read_from - first), taps, AIR_CHUNK, delayed);
        add_with_carrier(delayed, carrier * start, carrier, gain * receiver->port_gains[antenna],
                         AIR_CHUNK, antennas[antenna]);
    }
}

static void hear_own_burst(const coopdsm_air* air, const air_radio* radio, const air_burst* burst,
                           coopdsm_complex* const* antennas)
{
    const int64_t start = burst->time - radio->origin - radio->received;
    const int64_t end = MIN(start + (int64_t)burst->samples, AIR_CHUNK);
    for (int antenna = 0; antenna < radio->inputs; antenna++) {
        const coopdsm_complex* own = burst->antennas[antenna % air->nt];
        const coopdsm_complex dc = radio->dc[antenna] * radio->noise;
        for (int64_t i = MAX(start, 0); i < end; i++)
            antennas[antenna][i] = own[i - start] * OWN_GAIN + dc;
    }
}

static uint64_t oldest_burst(const air_radio* radio)
{
    return radio->stored - MIN(radio->stored, (uint64_t)radio->capacity);
}

static void render_chunk(coopdsm_air* air, int receiver, coopdsm_complex* const* antennas)
{
    air_radio* radio = &air->radios[receiver];
    float signals[COOPDSM_MAX_NR];
    for (int antenna = 0; antenna < radio->inputs; antenna++)
        signals[antenna] = radio->signal * radio->port_gains[antenna];
    const interference_target target = {air->seed,     receiver, radio->received,
                                        radio->inputs, antennas, signals};
    interference_add(&air->interference, &target);
    for (int from = 0; radio->inputs > 0 && from < AIR_RADIOS; from++) {
        const air_radio* sender = &air->radios[from];
        for (uint64_t index = oldest_burst(sender); from != receiver && index < sender->stored;
             index++)
            add_burst(air, from, receiver, air_burst_at(sender, index), antennas);
    }
    for (uint64_t index = oldest_burst(radio); index < radio->stored; index++)
        hear_own_burst(air, radio, air_burst_at(radio, index), antennas);
    radio->received += AIR_CHUNK;
}

static void add_dc(const air_radio* radio, float sign, size_t count,
                   coopdsm_complex* const* antennas)
{
    offset_samples_kernel* offset = KERNEL(offset_samples);
    for (int antenna = 0; antenna < radio->inputs; antenna++)
        offset(antennas[antenna], count, radio->dc[antenna] * (sign * radio->noise));
}

void air_render(coopdsm_air* air, int receiver, size_t count, coopdsm_complex* const* antennas)
{
    air_radio* radio = &air->radios[receiver];
    for (int antenna = 0; antenna < radio->inputs; antenna++) {
        const random_stream noise =
            air_stream(air->seed, STREAM_NOISE, receiver, (uint64_t)antenna);
        random_normal(&noise, (uint64_t)radio->received, count, radio->noise, antennas[antenna]);
    }
    add_dc(radio, 1, count, antennas);
    for (size_t at = 0; at < count; at += AIR_CHUNK) {
        coopdsm_complex* chunk[COOPDSM_MAX_NR];
        for (int antenna = 0; antenna < radio->inputs; antenna++)
            chunk[antenna] = antennas[antenna] + at;
        render_chunk(air, receiver, chunk);
    }
    if (!front_end_alters_reception(&air->front_end))
        return;
    /* DC arises after the mixer, so the mixer's faults leave it alone. */
    add_dc(radio, -1, count, antennas);
    front_end_receive(&air->front_end, &radio->receiver_oscillator, antennas, radio->inputs, count);
    add_dc(radio, 1, count, antennas);
}

bool air_loses_step(coopdsm_air* air, int receiver)
{
    enum { MOST_STEPS_LOST = 8 };
    air_radio* radio = &air->radios[receiver];
    const double draw = air_draw(air->seed, DRAW_OVERFLOW, receiver, (uint64_t)radio->received);
    if (radio->steps_to_lose == 0 && draw < air->options.overflow_rate)
        radio->steps_to_lose = 1 + (int)(draw / air->options.overflow_rate * MOST_STEPS_LOST);
    if (radio->steps_to_lose == 0)
        return false;
    radio->steps_to_lose--;
    return true;
}
