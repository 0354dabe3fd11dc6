/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_NODES_H
#define COOPDSM_NODES_H

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/scheme.h>

/*
 * Nodes carry bytes in packets. A packet has a header and a CRC-32 and fills one frame: one
 * codeword, or several short ones, each modulated by itself. An observation covers a whole frame.
 */
#define COOPDSM_PACKET_VERSION 1

enum {
    COOPDSM_PACKET_CONTINUED = 1, /**< its PDU began in the packet before */
    COOPDSM_PACKET_MORE = 2,      /**< its PDU goes on in the next packet */
    COOPDSM_PACKET_LAST = 4,      /**< the sender's data ends here */
    COOPDSM_PACKET_IDLE = 8,      /**< from a user that has nothing to say; no sequence number */
};

typedef struct {
    const uint8_t* payload;
    size_t size; /**< at most coopdsm_packet_capacity */
    uint32_t sequence;
    uint32_t flags;
    uint32_t reserved[4];
} coopdsm_packet;

/** The most payload bytes in a packet. With two users, each sends a packet of its own. */
COOPDSM_API size_t coopdsm_packet_capacity(const coopdsm_scheme* scheme);
COOPDSM_API size_t coopdsm_packet_codewords(const coopdsm_scheme* scheme);
/** Channel uses in a sender's frame. 0 for a sender that does not exist. */
COOPDSM_API size_t coopdsm_packet_symbols(const coopdsm_scheme* scheme, int sender);
/** Channel uses in which a user tells the other its packet. 0 if users exchange nothing. */
COOPDSM_API size_t coopdsm_packet_exchange_symbols(const coopdsm_scheme* scheme);

typedef enum {
    COOPDSM_PACKET_LOST = 0,
    COOPDSM_PACKET_INTACT = 1,
    COOPDSM_PACKET_TOO_NEW = 2, /**< the CRC holds, but the format is a later release's */
} coopdsm_packet_state;

/** What a node made of a frame. */
typedef struct {
    /** Zero unless intact. The payload lies in the node, until its next call. */
    coopdsm_packet packet;
    coopdsm_packet_state state;
    /** Intact from the first slot alone. If it is intact otherwise, a relay helped. */
    int source_alone;
    /** A relay or user sent something. */
    int forwarded;
    /** Of the last attempt, and the most that one of the frame's codewords took. */
    int iterations;
    /** The fraction of bits expected to be wrong, 0 if intact: the next sender_error_rate. */
    float error_rate;
    /** Estimated Es/N0 of each slot. NaN for one that is missing or empty. */
    float snr_db[COOPDSM_MAX_SENDERS];
    /** From a relay that amplifies: the fraction of its power that is noise. */
    float noise_fraction;
    /**
     * And over a coherent modem, 1 or a matrix a symbol from the source's antennas to what the
     * relay sends, each as [relay's antenna][source's]. They lie in the relay, until its next call.
     */
    const coopdsm_complex* channel;
    uint32_t channel_count;
    uint32_t reserved[3];
} coopdsm_reception;

typedef struct coopdsm_source coopdsm_source;

COOPDSM_API coopdsm_status coopdsm_source_create(const coopdsm_scheme* scheme,
                                                 coopdsm_source** source);
COOPDSM_API void coopdsm_source_destroy(coopdsm_source* source);

/** Writes a frame to one array a transmit antenna. */
COOPDSM_API coopdsm_status coopdsm_source_send(coopdsm_source* source, const coopdsm_packet* packet,
                                               coopdsm_complex* const* antennas);

typedef struct coopdsm_relay coopdsm_relay;

/** `index` is the relay's sender number, from 1. */
COOPDSM_API coopdsm_status coopdsm_relay_create(const coopdsm_scheme* scheme, int index,
                                                coopdsm_relay** relay);
COOPDSM_API void coopdsm_relay_destroy(coopdsm_relay* relay);

/**
 * Decodes the source's frame and writes the relay's. That is all zeros, and not `forwarded`, if
 * nothing arrived, or if the setting `relay` is crc and the CRC fails. A relay that amplifies
 * decodes nothing, so its packet counts as lost.
 */
COOPDSM_API coopdsm_status coopdsm_relay_forward(coopdsm_relay* relay,
                                                 const coopdsm_observation* heard,
                                                 coopdsm_complex* const* antennas,
                                                 coopdsm_reception* reception);

/** One of two users. It keeps nothing from call to call. A NULL packet is the idle packet. */
typedef struct coopdsm_user coopdsm_user;

/** `index` is 0 or 1. */
COOPDSM_API coopdsm_status coopdsm_user_create(const coopdsm_scheme* scheme, int index,
                                               coopdsm_user** user);
COOPDSM_API void coopdsm_user_destroy(coopdsm_user* user);

/** Writes the coopdsm_packet_exchange_symbols that tell the other user this packet. */
COOPDSM_API coopdsm_status coopdsm_user_share(coopdsm_user* user, const coopdsm_packet* packet,
                                              coopdsm_complex* symbols);

/**
 * Writes the frame for the base station. `heard` is what the other user shared, on one antenna,
 * and `partner` tells how that went. If `heard` is NULL, the other user is taken to be idle.
 */
COOPDSM_API coopdsm_status coopdsm_user_send(coopdsm_user* user, const coopdsm_packet* packet,
                                             const coopdsm_observation* heard,
                                             coopdsm_complex* symbols, coopdsm_reception* partner);

/** The destination, or the base station of two users. */
typedef struct coopdsm_destination coopdsm_destination;

COOPDSM_API coopdsm_status coopdsm_destination_create(const coopdsm_scheme* scheme,
                                                      coopdsm_destination** destination);
COOPDSM_API void coopdsm_destination_destroy(coopdsm_destination* destination);

/**
 * Writes one reception a user. `slots` is as for coopdsm_receiver_add, and any may be missing or
 * hold noise alone. The source's slot is tried by itself first, so a relay never costs a packet.
 */
COOPDSM_API coopdsm_status coopdsm_destination_receive(coopdsm_destination* destination,
                                                       const coopdsm_observation* slots, int count,
                                                       coopdsm_reception* receptions);

#endif
