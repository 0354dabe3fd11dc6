/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_WIRE_H
#define COOPDSM_AIR_WIRE_H

/*
 * What the air's server and an emulated radio say to each other, in packets on a Unix socket. Both
 * are on one computer, so they have one byte order and one CLOCK_MONOTONIC. A radio's sample n lies
 * at n / (rate clock_rate) seconds of that clock, which holds across restarts of either side.
 */

#include <gr-coopdsm/modem.h>

#include <time.h>

enum {
    WIRE_VERSION = 1,
    WIRE_SAMPLES = 1024, /* the most in a packet, on each antenna */
    /* A radio hands over no more than this ahead of time. */
    WIRE_QUEUED_SAMPLES = 1 << 16,
    WIRE_QUEUED_BURSTS = 16,
};

/* The radio's first packet. */
typedef struct {
    uint32_t version;
    char node[28];
} wire_hello;

/* The answer. Every version begins with the same two members. */
typedef struct {
    uint32_t version;
    char refusal[156]; /* empty if the radio is accepted */
    double rate;
    double clock_rate;
    uint32_t inputs;
    uint32_t outputs;
} wire_welcome;

typedef enum {
    WIRE_LISTEN,   /* from `time` on, in packets of about `count`; again to retune */
    WIRE_STOP,     /* listening */
    WIRE_RECEIVED, /* from the server, with the `run` of the WIRE_LISTEN */
    WIRE_BURST,    /* a burst's first samples */
    WIRE_MORE,     /* and its later ones */
} wire_kind;

/*
 * Every later packet. Those with samples go on with `count` of them for one antenna after another.
 */
typedef struct {
    uint32_t kind;
    uint32_t run; /* changes whenever the radio starts to listen */
    uint32_t antennas;
    uint32_t count;
    int64_t time;
    double frequency; /* Hz */
    float gains[COOPDSM_MAX_NR];
} wire_header;

typedef struct {
    wire_header header;
    coopdsm_complex samples[COOPDSM_MAX_NR * WIRE_SAMPLES];
} wire_packet;

static inline size_t wire_size(const wire_header* header)
{
    return sizeof *header + (size_t)header->antennas * header->count * sizeof(coopdsm_complex);
}

static inline long double wire_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (long double)now.tv_sec + (long double)now.tv_nsec * 1e-9L;
}

#endif
