/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_C_TAPE_H
#define COOPDSM_TESTS_C_TAPE_H

/*
 * Bursts laid on a tape of samples and played to a station, for 2x2 schemes. The channel here owes
 * nothing to the virtual air.
 */

#include "check.h"

#include <gr-coopdsm/burst.h>

enum { ANTENNAS = 2, TAPE_SAMPLES = 1 << 17, MOST_BURSTS = 16, MOST_SAMPLES = 6000 };
#define SMALL_LINK "scheme=gdmtc nt=2 nr=2 info-bits=512"

typedef struct {
    coopdsm_complex samples[ANTENNAS][TAPE_SAMPLES];
    size_t length;
} tape;

/* What one station has sent. */
typedef struct {
    int count;
    int64_t times[MOST_BURSTS];
    size_t lengths[MOST_BURSTS];
    coopdsm_complex samples[MOST_BURSTS][ANTENNAS][MOST_SAMPLES];
} burst_log;

typedef struct {
    double delay;   /* samples */
    double carrier; /* cycles a symbol */
    int faded;      /* a bit for each transmit antenna that does not arrive */
} tape_path;

/* What a station made of a tape. */
typedef struct {
    /*
     * A letter a frame: its payload's if the source alone gave it, in capitals if not, - if lost.
     */
    char frames[64];
    char notices[1024];
    coopdsm_frame last;
    coopdsm_station_counts counts;
} hearing;

static inline coopdsm_station* station_of(const coopdsm_scheme* scheme, int node, uint32_t link,
                                          uint32_t session)
{
    const coopdsm_station_options options = {.link = link, .session = session};
    coopdsm_station* station = NULL;
    check_ok(coopdsm_station_create(scheme, node, &options, &station));
    return station;
}

static inline void log_bursts(coopdsm_station* station, burst_log* log)
{
    for (coopdsm_burst burst; coopdsm_station_next_burst(station, &burst); log->count++) {
        check_that(log->count < MOST_BURSTS && burst.samples <= MOST_SAMPLES, "the log is full");
        log->times[log->count] = burst.time;
        log->lengths[log->count] = burst.samples;
        for (int antenna = 0; antenna < ANTENNAS; antenna++)
            memcpy(log->samples[log->count][antenna], burst.antennas[antenna],
                   burst.samples * sizeof(coopdsm_complex));
    }
}

/* A frame for each letter, and then the end bursts. */
static inline void log_source(const coopdsm_scheme* scheme, uint32_t link, uint32_t session,
                              const char* letters, burst_log* log)
{
    coopdsm_station* source = station_of(scheme, 0, link, session);
    log->count = 0;
    for (; *letters; letters++) {
        const coopdsm_packet packet = {.payload = (const uint8_t*)letters,
                                       .size = 1,
                                       .flags = letters[1] ? 0 : COOPDSM_PACKET_LAST};
        check_ok(coopdsm_station_offer(source, &packet));
        log_bursts(source, log);
    }
    coopdsm_station_destroy(source);
}

/* Es/N0 is that of a burst that is added afterwards, with both antennas. */
static inline void tape_fill(tape* reel, size_t length, double snr_db, uint64_t seed)
{
    check_that(length <= TAPE_SAMPLES, "the tape is too short");
    const double symbol = 0.7 / (1.125 * M_SQRT2);
    reel->length = length;
    for (int antenna = 0; antenna < ANTENNAS; antenna++)
        for (size_t i = 0; i < length; i++)
            reel->samples[antenna][i] = draw_complex(&seed, symbol * symbol / from_db(snr_db));
}

static inline void tape_add(tape* reel, const burst_log* log, int index, tape_path path)
{
    static const coopdsm_complex channel[ANTENNAS][ANTENNAS] = {{1, I}, {0.6f + 0.8f * I, -I}};
    enum { REACH = 8 };
    const double whole = floor(path.delay);
    float taps[2 * REACH];
    for (int k = 0; k < 2 * REACH; k++) {
        const double x = M_PI * (k - REACH + 1 - (path.delay - whole)) + 1e-9;
        taps[k] = (float)(sin(x) / x * (1 + cos(x / REACH)) / 2);
    }
    const int64_t start = log->times[index] + (int64_t)whole;
    for (int64_t i = REACH; i + REACH < (int64_t)log->lengths[index]; i++) {
        const coopdsm_complex phasor = (coopdsm_complex)cexp(I * M_PI * path.carrier * (double)i);
        for (int from = 0; from < ANTENNAS && start + i < (int64_t)reel->length; from++) {
            coopdsm_complex sum = 0;
            for (int k = 0; k < 2 * REACH && !(path.faded >> from & 1); k++)
                sum += taps[k] * log->samples[index][from][i - (k - REACH + 1)];
            for (int to = 0; to < ANTENNAS; to++)
                reel->samples[to][start + i] += channel[to][from] * sum * phasor;
        }
    }
}

/* Adds the bursts whose bit is set in `which`. */
static inline void tape_add_some(tape* reel, const burst_log* log, unsigned which, tape_path path)
{
    for (int index = 0; index < log->count; index++)
        if (which >> index & 1)
            tape_add(reel, log, index, path);
}

static inline void note_frame(hearing* heard, const coopdsm_frame* frame)
{
    const coopdsm_reception* reception = &frame->receptions[0];
    const size_t at = strlen(heard->frames);
    check_that(at + frame->count < sizeof heard->frames, "too many frames");
    memset(heard->frames + at, '-', frame->count);
    if (reception->state == COOPDSM_PACKET_INTACT) {
        heard->frames[at] =
            (char)(reception->packet.payload[0] - (reception->source_alone ? 0 : 32));
        heard->last = *frame;
    }
}

/* Plays samples `from` to `to`. `answers` is NULL for a destination. */
static inline void play_part(coopdsm_station* station, const tape* reel, size_t from, size_t to,
                             hearing* heard, burst_log* answers)
{
    for (bool busy = true; busy || from < to;) {
        const coopdsm_complex* antennas[] = {reel->samples[0] + from, reel->samples[1] + from};
        from += coopdsm_station_listen(station, antennas, to - from);
        const int answered = answers ? answers->count : 0;
        if (answers)
            log_bursts(station, answers);
        const char* notice = coopdsm_station_notice(station);
        const size_t at = strlen(heard->notices);
        snprintf(heard->notices + at, sizeof heard->notices - at, "%s", notice ? notice : "");
        busy = notice || (answers && answers->count > answered);
        for (coopdsm_frame frame; coopdsm_station_next_frame(station, &frame); busy = true)
            note_frame(heard, &frame);
    }
    heard->counts = *coopdsm_station_counters(station);
}

static inline void play_end(coopdsm_station* station, const tape* reel, hearing* heard,
                            burst_log* answers)
{
    coopdsm_station_end_samples(station);
    play_part(station, reel, 0, 0, heard, answers);
    assert_true(coopdsm_station_done(station));
    coopdsm_station_destroy(station);
}

/* The whole tape, to a relay if there is a log for its answers, or else to a destination. */
static inline hearing play(const coopdsm_scheme* scheme, const tape* reel, burst_log* answers)
{
    coopdsm_station* station = station_of(scheme, answers ? 1 : COOPDSM_DESTINATION, 0, 0);
    hearing heard = {0};
    if (answers)
        answers->count = 0;
    play_part(station, reel, 0, reel->length, &heard, answers);
    play_end(station, reel, &heard, answers);
    return heard;
}

#endif
