/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/version.h"

enum {
    KIND_BITS = 2,
    SENDER_BITS = 2,
    ERROR_BITS = 6,
    WORDS_BITS = 2,
    FRAMES_BITS = 6,
    CRC_BITS = 16,
    /* What every control word has. */
    COMMON_BITS = SENDER_BITS + SESSION_BITS + CRC_BITS,
};

_Static_assert(COMMON_BITS + KIND_BITS + ERROR_BITS + SEQUENCE_BITS == WORD_BITS,
               "the fields of version 1 fill the control word");
_Static_assert(COMMON_BITS + WORDS_BITS + FRAMES_BITS + SEQUENCE_BITS == WORD_BITS,
               "and those of pipelined");
_Static_assert(COMMON_BITS + KIND_BITS + WORDS_BITS + FRAMES_BITS + 2 + ARQ_SEQUENCE_BITS ==
                   WORD_BITS,
               "and those of ARQ, which has a bit more for the sender and for the frames");
_Static_assert(MOST_MAP_WORDS == (1 << WORDS_BITS) - 1, "any count of words can be read");

const burst_version BURST_VERSION_1 = {
    .number = 1,
    .field_bits = {[FIELD_KIND] = KIND_BITS,
                   [FIELD_SENDER] = SENDER_BITS,
                   [FIELD_ERRORS] = ERROR_BITS,
                   [FIELD_SESSION] = SESSION_BITS,
                   [FIELD_SEQUENCE] = SEQUENCE_BITS},
    .crc_bits = CRC_BITS,
    .payloads = {[BURST_FRAME] = PAYLOAD_PACKET,
                 [BURST_END] = PAYLOAD_NONE,
                 [BURST_CALL] = PAYLOAD_EXCHANGE,
                 [BURST_LAST_CALL] = PAYLOAD_EXCHANGE},
};

/* A burst of no frames ends the data. */
const burst_version BURST_PIPELINED = {
    .number = 2,
    .field_bits = {[FIELD_SENDER] = SENDER_BITS,
                   [FIELD_WORDS] = WORDS_BITS,
                   [FIELD_FRAMES] = FRAMES_BITS,
                   [FIELD_SESSION] = SESSION_BITS,
                   [FIELD_SEQUENCE] = SEQUENCE_BITS},
    .crc_bits = CRC_BITS,
    .payloads = {[BURST_FRAME] = PAYLOAD_PACKET},
};

const burst_version BURST_ARQ = {
    .number = 2,
    .field_bits = {[FIELD_KIND] = KIND_BITS,
                   [FIELD_SENDER] = SENDER_BITS + 1,
                   [FIELD_WORDS] = WORDS_BITS,
                   [FIELD_FRAMES] = FRAMES_BITS + 1,
                   [FIELD_SESSION] = SESSION_BITS,
                   [FIELD_SEQUENCE] = ARQ_SEQUENCE_BITS},
    .crc_bits = CRC_BITS,
    .payloads = {[BURST_FRAME] = PAYLOAD_PACKET,
                 [BURST_END] = PAYLOAD_NONE,
                 [BURST_ABORT] = PAYLOAD_NONE,
                 [BURST_COPY] = PAYLOAD_COPY},
    .is_acknowledged = true,
};
