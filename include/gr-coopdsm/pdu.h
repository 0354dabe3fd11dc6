/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PDU_H
#define COOPDSM_PDU_H

#include <gr-coopdsm/nodes.h>

/*
 * Between a user's data and the packets of nodes.h. The data is a stream of bytes, or a series of
 * PDUs: messages that each arrive whole or not at all, in as many packets as they need.
 */
#define COOPDSM_MAX_PDU 4194304

/** Numbers and marks one sender's packets. Their payloads point into the caller's bytes. */
typedef struct coopdsm_packetizer coopdsm_packetizer;

COOPDSM_API coopdsm_status coopdsm_packetizer_create(const coopdsm_scheme* scheme,
                                                     coopdsm_packetizer** packetizer);
COOPDSM_API void coopdsm_packetizer_destroy(coopdsm_packetizer* packetizer);

/** Starts again at sequence number 0, and at the beginning of a PDU. */
COOPDSM_API void coopdsm_packetizer_reset(coopdsm_packetizer* packetizer);

/** Makes a packet of up to coopdsm_packet_capacity bytes. `last` says that the stream ends here. */
COOPDSM_API coopdsm_status coopdsm_packetizer_stream(coopdsm_packetizer* packetizer,
                                                     const uint8_t* bytes, size_t size, int last,
                                                     coopdsm_packet* packet);

/** Makes the next packet of a PDU. While that has COOPDSM_PACKET_MORE, pass the same PDU again. */
COOPDSM_API coopdsm_status coopdsm_packetizer_pdu(coopdsm_packetizer* packetizer,
                                                  const uint8_t* pdu, size_t size,
                                                  coopdsm_packet* packet);

/**
 * Ends the data. Unless a packet has said so already, this makes an empty one that does, and
 * returns 1.
 */
COOPDSM_API int coopdsm_packetizer_close(coopdsm_packetizer* packetizer, coopdsm_packet* packet);

/**
 * Whether a frame is one of its sender's, delivered or lost. An idle packet is not, and neither is
 * the silence after the last packet. `ended` keeps that for one sender, and starts as 0.
 */
COOPDSM_API int coopdsm_reception_counts(const coopdsm_reception* reception, int* ended);

/** Turns one sender's frames back into its data. */
typedef struct coopdsm_depacketizer coopdsm_depacketizer;

/**
 * Gives PDUs if `pdus` is set, and otherwise a stream. With a `fill` from 0 to 255, a packet that a
 * stream has lost leaves coopdsm_packet_capacity such bytes. With -1 it leaves nothing.
 */
COOPDSM_API coopdsm_status coopdsm_depacketizer_create(const coopdsm_scheme* scheme, int pdus,
                                                       int fill,
                                                       coopdsm_depacketizer** depacketizer);
COOPDSM_API void coopdsm_depacketizer_destroy(coopdsm_depacketizer* depacketizer);

/** Forgets all frames so far. */
COOPDSM_API void coopdsm_depacketizer_reset(coopdsm_depacketizer* depacketizer);

/**
 * Takes the next frame that counts, or NULL once there are no more. A lost one may stand for
 * several `frames` in a row. Fails while coopdsm_depacketizer_next has something left to give.
 */
COOPDSM_API coopdsm_status coopdsm_depacketizer_add(coopdsm_depacketizer* depacketizer,
                                                    const coopdsm_reception* reception,
                                                    uint64_t frames);

/**
 * Gives a whole PDU, or up to coopdsm_packet_capacity bytes of a stream, and returns 1. Returns 0
 * if there is nothing left. The bytes lie in the depacketizer, until its next call.
 */
COOPDSM_API int coopdsm_depacketizer_next(coopdsm_depacketizer* depacketizer, const uint8_t** bytes,
                                          size_t* size);

#endif
