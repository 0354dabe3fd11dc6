/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The input chooses a scheme and a node, and then harms a good transmission in steps of 10 bytes.
 * Whatever is delivered must be what was sent, once and in order, and a relay's bursts finite.
 */
#include "base/numbers.h"

#include <gr-coopdsm/burst.h>

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { ANTENNAS = 2, FRAMES = 3, SAMPLES = 1 << 15, STEP_BYTES = 10, MOST_STEPS = 12 };

typedef struct {
    coopdsm_scheme* scheme;
    size_t length;
    coopdsm_complex samples[ANTENNAS][SAMPLES];
} transmission;

static coopdsm_complex harmed[ANTENNAS][SAMPLES];

static void check(bool holds)
{
    if (!holds)
        abort();
}

static void transmit(transmission* sent, const char* modem, const char* receiver)
{
    const char* const pairs[][2] = {
        {"scheme", "gdmtc"},    {"modem", modem},    {"nt", "2"},         {"nr", "2"},
        {"receiver", receiver}, {"iterations", "2"}, {"info-bits", "512"}};
    coopdsm_settings* settings = NULL;
    check(!coopdsm_settings_create(&settings));
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        check(!coopdsm_settings_set(settings, pairs[i][0], pairs[i][1]));
    coopdsm_station* source = NULL;
    check(!coopdsm_scheme_create(settings, &sent->scheme) &&
          !coopdsm_station_create(sent->scheme, 0, NULL, &source));
    for (int frame = 0; frame < FRAMES; frame++) {
        const uint8_t byte = (uint8_t)frame;
        coopdsm_burst burst;
        check(!coopdsm_station_offer(source, &(coopdsm_packet){.payload = &byte, .size = 1}) &&
              coopdsm_station_next_burst(source, &burst));
        for (int antenna = 0; antenna < ANTENNAS; antenna++)
            memcpy(sent->samples[antenna] + sent->length, burst.antennas[antenna],
                   burst.samples * sizeof(coopdsm_complex));
        sent->length += burst.samples + 100;
    }
    coopdsm_station_destroy(source);
    coopdsm_settings_destroy(settings);
}

static void harm(const transmission* sent, const uint8_t* step)
{
    const size_t from = (size_t)(step[1] | step[2] << 8) % sent->length;
    const size_t count = MIN((size_t)(step[3] | step[4] << 8), sent->length - from);
    float value;
    memcpy(&value, step + 5, sizeof value);
    for (int antenna = 0; antenna < ANTENNAS; antenna++)
        for (size_t i = from; i < from + count && !(step[9] >> antenna & 1); i++) {
            coopdsm_complex* sample = &harmed[antenna][i];
            const coopdsm_complex choices[] = {value, *sample * value, *sample + value,
                                               sent->samples[antenna][i - from],
                                               *sample + sent->samples[antenna][i - from] * value};
            *sample = choices[step[0] % COUNT_OF(choices)];
        }
}

static void take_results(coopdsm_station* station, bool is_relay, uint64_t* next)
{
    coopdsm_burst burst;
    if (coopdsm_station_next_burst(station, &burst))
        for (size_t i = 0; i < burst.samples; i++)
            check(power_of(burst.antennas[0][i]) + power_of(burst.antennas[1][i]) < 2);
    coopdsm_station_notice(station);
    for (coopdsm_frame frame; coopdsm_station_next_frame(station, &frame);) {
        const coopdsm_reception* reception = &frame.receptions[0];
        if (reception->state == COOPDSM_PACKET_LOST)
            continue;
        check(reception->packet.size == 1 && reception->packet.payload[0] == frame.number);
        check(is_relay || frame.number >= *next);
        *next = frame.number + 1;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static transmission transmissions[4];
    const int choice = size > 0 ? data[0] : 0;
    transmission* sent = &transmissions[choice & 3];
    if (!sent->scheme)
        transmit(sent, choice & 1 ? "sm" : "dsm", choice & 2 ? "best" : "fast");
    memcpy(harmed, sent->samples, sizeof harmed);
    for (size_t at = 1; at + STEP_BYTES <= MIN(size, 1 + (size_t)MOST_STEPS * STEP_BYTES);
         at += STEP_BYTES)
        harm(sent, data + at);

    const bool is_relay = choice & 4;
    coopdsm_station* station = NULL;
    check(
        !coopdsm_station_create(sent->scheme, is_relay ? 1 : COOPDSM_DESTINATION, NULL, &station));
    uint64_t next = 0;
    for (size_t done = 0; !coopdsm_station_done(station); take_results(station, is_relay, &next)) {
        const coopdsm_complex* antennas[ANTENNAS] = {harmed[0] + done, harmed[1] + done};
        if (done == sent->length)
            coopdsm_station_end_samples(station);
        done += coopdsm_station_listen(station, antennas, sent->length - done);
    }
    check(size > STEP_BYTES || next == FRAMES);
    coopdsm_station_destroy(station);
    return 0;
}
