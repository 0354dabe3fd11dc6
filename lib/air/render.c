/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a virtual radio hears: every burst, faded, delayed and off frequency, with noise and DC. */
#include "air/air.h"
#include "channel/random.h"

#include <string.h>

enum { AIR_NOISE = RANDOM_NOISE | 1 << 16 };
/* A radio's own bursts overload its receiver. */
static const float OWN_GAIN = 3;

bool air_clip(coopdsm_complex* samples, size_t count)
{
    float* parts = (float*)samples;
    int beyond = 0;
    for (size_t i = 0; i < 2 * count; i++)
        beyond |= !(fabsf(parts[i]) <= 1);
    for (size_t i = 0; beyond && i < 2 * count; i++)
        parts[i] = isnan(parts[i]) ? 0 : fmaxf(-1, fminf(1, parts[i]));
    return beyond;
}

static void add_burst(coopdsm_air* air, int from, int to, uint64_t number, size_t at,
                      coopdsm_complex* const* antennas)
{
    const air_radio* sender = &air->radios[from];
    const air_radio* receiver = &air->radios[to];
    const air_path* path = &air->paths[from][to];
    const air_burst* burst = &sender->bursts[number % AIR_BURSTS];
    const double half = AIR_CHUNK / 2.0;
    const double start = (double)receiver->heard + (double)at;
    const double position = ((start + half) / receiver->rate - path->delay) * sender->rate -
                            (double)(burst->time - sender->origin) - half;
    if (position < PULSE_CENTRE - AIR_PAD || position > (double)burst->samples + PULSE_CENTRE ||
        air_draw(air, DRAW_LOSS, from * AIR_RADIOS + to, number) < air->options.loss_rate)
        return;

    const double tuning = sender->sender_tuning - receiver->receiver_tuning;
    const double carrier = (sender->carrier - receiver->carrier + tuning) / receiver->rate;
    if (!(fabs(carrier) < 0.5))
        return; /* outside the receiver's band */

    int64_t first;
    const float* taps = pulse_taps(&air->delays, position + AIR_PAD, &first);
    coopdsm_complex faded[COOPDSM_MAX_NR][AIR_SEGMENT];
    const coopdsm_complex* in[COOPDSM_MAX_NT];
    coopdsm_complex* out[COOPDSM_MAX_NR];
    for (int antenna = 0; antenna < air->nt; antenna++)
        in[antenna] = burst->antennas[antenna] + first;
    for (int antenna = 0; antenna < receiver->inputs; antenna++)
        out[antenna] = faded[antenna];
    coopdsm_channel_apply(path->channel, number, (uint64_t)first, AIR_SEGMENT, in, out, NULL);

    const double gain = receiver->noise * sqrt(path->snr) / pulse_symbol_gain(DEFAULT_AMPLITUDE);
    for (int antenna = 0; antenna < receiver->inputs; antenna++) {
        coopdsm_complex delayed[AIR_CHUNK];
        KERNEL(filter_samples)(faded[antenna], taps, AIR_CHUNK, delayed);
        add_with_carrier(delayed, carrier * start, carrier, gain, AIR_CHUNK,
                         antennas[antenna] + at);
    }
}

static void hear_own_burst(const coopdsm_air* air, const air_radio* radio, const air_burst* burst,
                           coopdsm_complex* const* antennas)
{
    const int64_t start = burst->time - radio->origin - radio->heard;
    const int64_t end = MIN(start + (int64_t)burst->samples, COOPDSM_AIR_STEP);
    for (int antenna = 0; antenna < radio->inputs; antenna++) {
        const coopdsm_complex* own = burst->antennas[antenna % air->nt] + AIR_PAD;
        const coopdsm_complex dc = radio->dc[antenna] * radio->noise;
        for (int64_t i = MAX(start, 0); i < end; i++)
            antennas[antenna][i] = own[i - start] * OWN_GAIN + dc;
    }
}

static uint64_t oldest_burst(const air_radio* radio)
{
    return radio->sent - MIN(radio->sent, (uint64_t)AIR_BURSTS);
}

void air_render(coopdsm_air* air, int receiver, coopdsm_complex* const* antennas)
{
    const air_radio* radio = &air->radios[receiver];
    for (int antenna = 0; antenna < radio->inputs; antenna++) {
        const random_stream stream =
            random_stream_of(air->seed, AIR_NOISE, (uint32_t)receiver, (uint64_t)antenna);
        random_normal(&stream, (uint64_t)radio->heard, COOPDSM_AIR_STEP, radio->noise,
                      antennas[antenna]);
        KERNEL(offset_samples)
        (antennas[antenna], COOPDSM_AIR_STEP, radio->dc[antenna] * radio->noise);
    }
    for (int from = 0; from < air->senders; from++)
        for (uint64_t number = oldest_burst(&air->radios[from]);
             from != receiver && number < air->radios[from].sent; number++)
            for (size_t at = 0; at < COOPDSM_AIR_STEP; at += AIR_CHUNK)
                add_burst(air, from, receiver, number, at, antennas);
    for (uint64_t number = oldest_burst(radio); number < radio->sent; number++)
        hear_own_burst(air, radio, &radio->bursts[number % AIR_BURSTS], antennas);
    for (int antenna = 0; antenna < radio->inputs; antenna++)
        air_clip(antennas[antenna], COOPDSM_AIR_STEP);
}
