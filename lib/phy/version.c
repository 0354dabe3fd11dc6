/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/version.h"

enum { KIND_BITS = 2, SENDER_BITS = 2, ERROR_BITS = 6, CRC_BITS = 16 };

_Static_assert(KIND_BITS + SENDER_BITS + ERROR_BITS + SESSION_BITS + SEQUENCE_BITS + CRC_BITS ==
                   WORD_BITS,
               "the control word's fields fill it");

const burst_version BURST_VERSION_1 = {
    .number = 1,
    .field_bits = {KIND_BITS, SENDER_BITS, ERROR_BITS, SESSION_BITS, SEQUENCE_BITS},
    .crc_bits = CRC_BITS,
    .payloads = {[BURST_FRAME] = PAYLOAD_PACKET,
                 [BURST_END] = PAYLOAD_NONE,
                 [BURST_CALL] = PAYLOAD_EXCHANGE,
                 [BURST_LAST_CALL] = PAYLOAD_EXCHANGE},
};
