/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_VERSION_H
#define COOPDSM_PHY_VERSION_H

/*
 * What sets one version of the burst format apart, as data. Every version has the same preamble,
 * identity and code, so that a node can name a version that it does not read.
 */

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    BURST_FRAME = 0,
    BURST_END = 1,       /* no payload; the sequence number is the count of frames sent */
    BURST_CALL = 2,      /* from one user to the other */
    BURST_LAST_CALL = 3, /* the same, from a user that will have no more data */
    BURST_KINDS,
    /* ARQ has no users, and gives their kinds other meanings. */
    BURST_ABORT = 2, /* no payload; the source has given up */
    BURST_COPY = 3,  /* a relay sends the source's part of the codewords, in place of its own */
} burst_kind;

typedef enum {
    PAYLOAD_UNDEFINED, /* the version has no burst of this kind */
    PAYLOAD_NONE,
    PAYLOAD_PACKET,   /* the sender's symbols of its packets, or those of both users at once */
    PAYLOAD_COPY,     /* the source's symbols of them */
    PAYLOAD_EXCHANGE, /* a user's packet for its partner */
} payload_content;

/* The control word's fields, in the order in which they are sent. */
typedef enum {
    FIELD_KIND,
    FIELD_SENDER,
    FIELD_ERRORS,
    FIELD_WORDS,
    FIELD_FRAMES,
    FIELD_SESSION,
    FIELD_SEQUENCE,
    CONTROL_FIELDS,
} control_field;

enum {
    WORD_BITS = 58,
    SESSION_BITS = 12,
    SEQUENCE_BITS = 20,
    ARQ_SEQUENCE_BITS = 16,
    /* In version 2, further words may follow the control word. They are the burst's map. */
    MOST_MAP_WORDS = 3,
    MAP_CRC_BITS = 16,
    MOST_MAP_BITS = MOST_MAP_WORDS * WORD_BITS - MAP_CRC_BITS,
    /* The destination's number as a sender. */
    ACKNOWLEDGER = 4,
};

typedef struct {
    uint32_t number;
    int field_bits[CONTROL_FIELDS]; /* 0 for a field that the version lacks */
    int crc_bits;                   /* which fill the word */
    payload_content payloads[BURST_KINDS];
    bool is_acknowledged;
} burst_version;

extern const burst_version BURST_VERSION_1, BURST_PIPELINED, BURST_ARQ;

static inline int map_bits(int words)
{
    return words > 0 ? words * WORD_BITS - MAP_CRC_BITS : 0;
}

#endif
