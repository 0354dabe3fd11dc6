/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Each head of the input is sent with valid CRCs, whatever it says, to one kind of station. That
 * must keep its bursts within their room, account for frames in order, and deliver none.
 */
#include "mac/station.h"
#include "round_heads.h"

#include <string.h>

enum {
    MOST_HEADS = 8,
    HEAD_SAMPLES = 2 * (HEAD_SYMBOLS + MOST_MAP_WORDS * HEADER_SYMBOLS) + 1024,
};

static void take_results(coopdsm_station* station, coopdsm_frame* last)
{
    while (coopdsm_station_wants_packet(station))
        check(!coopdsm_station_offer(station, &(coopdsm_packet){0}));
    coopdsm_burst burst;
    if (coopdsm_station_next_burst(station, &burst))
        check(burst.samples <= coopdsm_station_longest_burst(station));
    coopdsm_station_notice(station);
    for (coopdsm_frame frame; coopdsm_station_next_frame(station, &frame); *last = frame) {
        check(frame.count > 0 && frame.count <= 1u << SEQUENCE_BITS &&
              frame.receptions[0].state == COOPDSM_PACKET_LOST);
        /* ARQ forgets a session in time, and then counts it from 0 again. */
        if (station->node == COOPDSM_DESTINATION && last->count && last->session == frame.session)
            check(frame.number >= last->number + last->count ||
                  (frame.number == 0 && station->format.version->is_acknowledged));
    }
}

/* Bare impulses at two samples a symbol are enough for the matched filter. */
static void hear_head(coopdsm_station* station, const uint8_t* bytes, coopdsm_frame* last)
{
    const burst_format* format = &station->format;
    const burst_control control = control_of(format->version, bytes);
    static coopdsm_complex head[HEAD_SYMBOLS], samples[HEAD_SAMPLES];
    uint64_t words[MOST_MAP_WORDS];
    map_to_words(format->version, &format->identity, &control, words);
    memset(samples, 0, sizeof samples);
    burst_head_symbols(format, &control, head);
    for (int word = 0; word <= control.words; word++) {
        if (word > 0)
            burst_word_symbols(format, words[word - 1], head);
        for (int k = word ? PREAMBLE_SYMBOLS : 0; k < HEAD_SYMBOLS; k++)
            samples[RAMP_SAMPLES + 2 * (word * HEADER_SYMBOLS + k)] = head[k];
    }
    for (size_t done = 0; done < HEAD_SAMPLES; take_results(station, last))
        done += coopdsm_station_listen(station, (const coopdsm_complex* const[]){samples + done},
                                       HEAD_SAMPLES - done);
    coopdsm_station_set_time(station,
                             coopdsm_station_time(station) +
                                 (int64_t)(int8_t)bytes[6] * ((int64_t)1 << bytes[7] % 56));
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static coopdsm_scheme* scheme;
    if (size == 0)
        return 0;
    scheme = scheme ? scheme : create_scheme();
    const bool is_arq = data[0] & 1;
    const int node = (data[0] >> 1) % 4 - 1;
    const coopdsm_station_options options = {.protocol = is_arq ? COOPDSM_PROTOCOL_ARQ
                                                                : COOPDSM_PROTOCOL_PIPELINED};
    if (node == 0 && !is_arq)
        return 0; /* it does not listen */
    coopdsm_station* station = NULL;
    check(!coopdsm_station_create(scheme, node, &options, &station));
    coopdsm_frame last = {0};
    for (size_t i = 0; i < MIN((size - 1) / HEAD_BYTES, (size_t)MOST_HEADS); i++)
        hear_head(station, data + 1 + i * HEAD_BYTES, &last);
    coopdsm_station_end_samples(station);
    for (; !coopdsm_station_done(station); take_results(station, &last))
        coopdsm_station_listen(station, NULL, 0);
    coopdsm_station_destroy(station);
    return 0;
}
