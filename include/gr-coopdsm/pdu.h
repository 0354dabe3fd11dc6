/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PDU_H
#define COOPDSM_PDU_H

#include <gr-coopdsm/nodes.h>

/**
 * @file
 * Cuts a user's data into the packets of nodes.h, and joins them again.
 *
 * The data is a stream of bytes, or a series of PDUs. A PDU is a message that arrives whole or not
 * at all, in as many packets as it needs.
 */

/** The most bytes in a PDU. */
#define COOPDSM_MAX_PDU 4194304

/** Numbers and marks one sender's packets. Their payloads point into the caller's bytes. */
typedef struct coopdsm_packetizer coopdsm_packetizer;

/**
 * Makes a packetizer, which starts at sequence number 0.
 * @param scheme The scheme.
 * @param[out] packetizer The new packetizer.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_packetizer_create(const coopdsm_scheme* scheme,
                                                     coopdsm_packetizer** packetizer);

/** @param packetizer The packetizer to free, or NULL. */
COOPDSM_API void coopdsm_packetizer_destroy(coopdsm_packetizer* packetizer);

/**
 * Starts again at sequence number 0, and at the beginning of a PDU.
 * @param packetizer The packetizer.
 */
COOPDSM_API void coopdsm_packetizer_reset(coopdsm_packetizer* packetizer);

/**
 * Makes the next packet of a stream.
 * @param packetizer The packetizer.
 * @param bytes The payload.
 * @param size Its size, at most coopdsm_packet_capacity().
 * @param last Not 0 if the stream ends here.
 * @param[out] packet The packet.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_packetizer_stream(coopdsm_packetizer* packetizer,
                                                     const uint8_t* bytes, size_t size, int last,
                                                     coopdsm_packet* packet);

/**
 * Makes the next packet of a PDU. While that has COOPDSM_PACKET_MORE, pass the same PDU again.
 * @param packetizer The packetizer.
 * @param pdu The whole PDU.
 * @param size Its size, at most COOPDSM_MAX_PDU.
 * @param[out] packet The packet.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_packetizer_pdu(coopdsm_packetizer* packetizer,
                                                  const uint8_t* pdu, size_t size,
                                                  coopdsm_packet* packet);

/**
 * Ends the data. Unless a packet has said so already, this makes an empty one that does.
 * @param packetizer The packetizer.
 * @param[out] packet That packet.
 * @return 1 if there is a packet to send, and otherwise 0.
 */
COOPDSM_API int coopdsm_packetizer_close(coopdsm_packetizer* packetizer, coopdsm_packet* packet);

/**
 * Tells whether a frame is one of its sender's, delivered or lost. An idle packet is not, and
 * neither is the silence after the last packet.
 * @param reception What a node made of the frame.
 * @param[in,out] ended Remembers that one sender's data has ended. It starts as 0.
 * @return 1 if the frame counts, and otherwise 0.
 */
COOPDSM_API int coopdsm_reception_counts(const coopdsm_reception* reception, int* ended);

/** Turns one sender's frames back into its data. */
typedef struct coopdsm_depacketizer coopdsm_depacketizer;

/**
 * Makes a depacketizer.
 * @param scheme The scheme.
 * @param pdus 0 to give a stream, and anything else to give PDUs.
 * @param fill From 0 to 255, the byte of which a stream's lost packet leaves
 *     coopdsm_packet_capacity(). With -1 it leaves nothing.
 * @param[out] depacketizer The new depacketizer.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_depacketizer_create(const coopdsm_scheme* scheme, int pdus,
                                                       int fill,
                                                       coopdsm_depacketizer** depacketizer);

/** @param depacketizer The depacketizer to free, or NULL. */
COOPDSM_API void coopdsm_depacketizer_destroy(coopdsm_depacketizer* depacketizer);

/**
 * Forgets all frames so far.
 * @param depacketizer The depacketizer.
 */
COOPDSM_API void coopdsm_depacketizer_reset(coopdsm_depacketizer* depacketizer);

/**
 * Takes the next frame that counts. It fails while coopdsm_depacketizer_next() has something left
 * to give.
 * @param depacketizer The depacketizer.
 * @param reception What the node made of the frame, or NULL once there are no more.
 * @param frames How many frames in a row a lost one stands for.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_depacketizer_add(coopdsm_depacketizer* depacketizer,
                                                    const coopdsm_reception* reception,
                                                    uint64_t frames);

/**
 * Gives a whole PDU, or up to coopdsm_packet_capacity() bytes of a stream.
 * @param depacketizer The depacketizer.
 * @param[out] bytes The data. It lies in the depacketizer, until its next call.
 * @param[out] size Its size.
 * @return 1, or 0 if there is nothing left.
 */
COOPDSM_API int coopdsm_depacketizer_next(coopdsm_depacketizer* depacketizer, const uint8_t** bytes,
                                          size_t* size);

#endif
