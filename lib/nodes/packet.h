/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_NODES_PACKET_H
#define COOPDSM_NODES_PACKET_H

#include "base/arena.h"

#include <gr-coopdsm/nodes.h>

/*
 * Turns one user's packets into the information bits of a frame, and back. In a frame's bits the
 * codewords follow each other, and within a codeword the users do.
 */
typedef struct {
    size_t codewords;
    size_t user_bits; /* in a codeword */
    size_t offset;    /* where they start in it */
    size_t stride;    /* the bits of a codeword */
    size_t size;      /* whole bytes in the packet, header and CRC included */
    uint8_t* scrambler;
    uint8_t* bytes;
    uint8_t* bits;
} packet_codec;

/* The caller asks arena_status. */
void packet_codec_init(packet_codec* codec, arena* memory, const coopdsm_scheme* scheme, int user);

/* NULL is the idle packet. */
coopdsm_status packet_write(packet_codec* codec, const coopdsm_packet* packet, uint8_t* frame_bits);

/*
 * Sets the reception's packet and state, and turns the decoder's error rate into one that agrees
 * with the CRC. If that holds, it also mends the spare bits, which the CRC does not cover.
 */
void packet_read(packet_codec* codec, uint8_t* frame_bits, float error_rate,
                 coopdsm_reception* reception);

/* Nothing received, in any slot. */
coopdsm_reception reception_of_nothing(void);

#endif
