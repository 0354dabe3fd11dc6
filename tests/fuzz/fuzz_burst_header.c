/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The input is control words of 8 bytes, each with a jump in time. Each is sent with a valid CRC,
 * whatever its fields, to one kind of station. That must account for frames in order, and deliver
 * none.
 */
#include "mac/station.h"

#include <stdlib.h>
#include <string.h>

enum { CONTROL_BYTES = 8, MOST_CONTROLS = 8, ANTENNAS = 2, HEAD_SAMPLES = 2 * HEAD_SYMBOLS + 256 };

static void check(bool holds)
{
    if (!holds)
        abort();
}

static coopdsm_scheme* create_scheme(bool two_users)
{
    coopdsm_settings* settings = NULL;
    coopdsm_scheme* scheme = NULL;
    check(!coopdsm_settings_create(&settings) &&
          !coopdsm_settings_set(settings, "scheme", two_users ? "dtc-sp" : "gdmtc") &&
          !coopdsm_settings_set(settings, "info-bits", "512") &&
          !coopdsm_settings_set(settings, "iterations", "1") &&
          !coopdsm_settings_set(settings, "nr", "2"));
    check(two_users || !coopdsm_settings_set(settings, "relays", "2"));
    check(!coopdsm_scheme_create(settings, &scheme));
    coopdsm_settings_destroy(settings);
    return scheme;
}

/* Whatever is accepted as a word must be a word that can be sent. */
static void decode_words(const uint8_t* data, size_t size, const burst_identity* ours)
{
    static word_decoder decoder;
    word_decoder_start(&decoder);
    uint8_t coded[WORD_CODED_BITS];
    float llrs[WORD_CODED_BITS];
    identity_encode(ours, coded);
    for (size_t i = 0; i < WORD_CODED_BITS; i++)
        llrs[i] = (float)(64 * coded[i] - 32 + (i < size ? (int8_t)data[i] : 0));
    burst_identity identity;
    burst_control control;
    if (identity_decode(&decoder, llrs, &identity))
        check(identity.link < 1u << LINK_BITS);
    control_decode(&decoder, llrs, &BURST_VERSION_1, ours, &control);
    check(control.sender < COOPDSM_MAX_SENDERS && control.error_rate >= 0 &&
          control.error_rate <= 0.5f);
}

static void take_results(coopdsm_station* station, coopdsm_frame* last)
{
    coopdsm_burst burst;
    if (coopdsm_station_next_burst(station, &burst))
        check(burst.samples <= coopdsm_station_longest_burst(station));
    coopdsm_station_notice(station);
    for (coopdsm_frame frame; coopdsm_station_next_frame(station, &frame); *last = frame) {
        check(frame.count > 0 && frame.receptions[0].state == COOPDSM_PACKET_LOST);
        if (station->node == COOPDSM_DESTINATION && last->count && last->session == frame.session)
            check(frame.number >= last->number + last->count);
    }
}

/* Bare impulses at two samples a symbol are enough for the matched filter. */
static void hear_control(coopdsm_station* station, const uint8_t* bytes, coopdsm_frame* last)
{
    const burst_control control = {.kind = (burst_kind)(bytes[0] & 3),
                                   .sender = bytes[0] >> 2 & 3,
                                   .session = bytes[1],
                                   .sequence =
                                       (uint32_t)(bytes[2] | bytes[3] << 8 | bytes[4] << 16),
                                   .error_rate = (float)bytes[5] / 255};
    static coopdsm_complex head[HEAD_SYMBOLS], samples[HEAD_SAMPLES];
    burst_head_symbols(&station->format, &control, head);
    for (int k = 0; k < HEAD_SYMBOLS; k++)
        samples[RAMP_SAMPLES + 2 * k] = head[k];
    for (size_t done = 0; done < HEAD_SAMPLES; take_results(station, last)) {
        const coopdsm_complex* antennas[ANTENNAS] = {samples + done, samples + done};
        done += coopdsm_station_listen(station, antennas, HEAD_SAMPLES - done);
    }
    coopdsm_station_set_time(station,
                             coopdsm_station_time(station) +
                                 (int64_t)(int8_t)bytes[6] * ((int64_t)1 << bytes[7] % 56));
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static coopdsm_scheme* schemes[2];
    if (size == 0)
        return 0;
    coopdsm_scheme** scheme = &schemes[data[0] & 1];
    *scheme = *scheme ? *scheme : create_scheme(data[0] & 1);
    const int node = (data[0] >> 1) % 3 - 1 + (!(data[0] & 1) && (data[0] >> 1) % 3);
    coopdsm_station* station = NULL;
    check(!coopdsm_station_create(*scheme, node, NULL, &station));
    decode_words(data, size, &station->format.identity);
    coopdsm_frame last = {0};
    for (size_t i = 0; i < MIN((size - 1) / CONTROL_BYTES, (size_t)MOST_CONTROLS); i++)
        hear_control(station, data + 1 + i * CONTROL_BYTES, &last);
    coopdsm_station_end_samples(station);
    for (; !coopdsm_station_done(station); take_results(station, &last))
        coopdsm_station_listen(station, NULL, 0);
    coopdsm_station_destroy(station);
    return 0;
}
