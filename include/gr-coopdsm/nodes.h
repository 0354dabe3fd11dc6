/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_NODES_H
#define COOPDSM_NODES_H

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/scheme.h>

/**
 * @file
 * Sources, relays and destinations, which carry bytes in packets.
 *
 * A packet has a header and a CRC-32. It fills one frame, which is one codeword, or several short
 * ones that are each modulated by themselves. An observation here covers a whole frame.
 */

/** The version of the packet format that this release sends. */
#define COOPDSM_PACKET_VERSION 1

/** The bits of coopdsm_packet::flags. */
enum {
    COOPDSM_PACKET_CONTINUED = 1, /**< its PDU began in the packet before */
    COOPDSM_PACKET_MORE = 2,      /**< its PDU goes on in the next packet */
    COOPDSM_PACKET_LAST = 4,      /**< the sender's data ends here */
    COOPDSM_PACKET_IDLE = 8,      /**< from a user that has nothing to say; no sequence number */
};

/** The content of one packet. */
typedef struct {
    const uint8_t* payload; /**< the user's bytes */
    size_t size;            /**< at most coopdsm_packet_capacity */
    uint32_t sequence;      /**< the packet's number */
    uint32_t flags;         /**< any of COOPDSM_PACKET_CONTINUED and the flags after it */
    uint32_t reserved[4];   /**< Must be zero. */
} coopdsm_packet;

/**
 * @param scheme The scheme.
 * @return The most payload bytes in a packet. With two users, each sends a packet of its own.
 */
COOPDSM_API size_t coopdsm_packet_capacity(const coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @return How many codewords a packet fills.
 */
COOPDSM_API size_t coopdsm_packet_codewords(const coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @param sender 0 for the source or the first user, and from 1 for the others.
 * @return The channel uses in that sender's frame, or 0 for a sender that does not exist.
 */
COOPDSM_API size_t coopdsm_packet_symbols(const coopdsm_scheme* scheme, int sender);

/**
 * @param scheme The scheme.
 * @return The channel uses in which a user tells the other its packet, or 0 if users exchange
 *     nothing.
 */
COOPDSM_API size_t coopdsm_packet_exchange_symbols(const coopdsm_scheme* scheme);

/** Whether a packet arrived. */
typedef enum {
    COOPDSM_PACKET_LOST = 0,    /**< the CRC fails */
    COOPDSM_PACKET_INTACT = 1,  /**< the CRC holds */
    COOPDSM_PACKET_TOO_NEW = 2, /**< the CRC holds, but the format is a later release's */
} coopdsm_packet_state;

/** What a node made of a frame. */
typedef struct {
    /** Zero unless intact. The payload lies in the node, until its next call. */
    coopdsm_packet packet;
    /** Whether the packet arrived. */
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
    /** The number of those matrices. */
    uint32_t channel_count;
    uint32_t reserved[3]; /**< Must be zero. */
} coopdsm_reception;

/** Encodes and maps packets. */
typedef struct coopdsm_source coopdsm_source;

/**
 * Makes the source of a scheme.
 * @param scheme The scheme.
 * @param[out] source The new source.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_source_create(const coopdsm_scheme* scheme,
                                                 coopdsm_source** source);

/** @param source The source to free, or NULL. */
COOPDSM_API void coopdsm_source_destroy(coopdsm_source* source);

/**
 * Makes the frame of a packet.
 * @param source The source.
 * @param packet What to send.
 * @param[out] antennas An array of coopdsm_packet_symbols() for each transmit antenna.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_source_send(coopdsm_source* source, const coopdsm_packet* packet,
                                               coopdsm_complex* const* antennas);

/** Overhears the source, and sends its own part of the code. */
typedef struct coopdsm_relay coopdsm_relay;

/**
 * Makes one of a scheme's relays.
 * @param scheme The scheme.
 * @param index The relay's sender number, from 1.
 * @param[out] relay The new relay.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_relay_create(const coopdsm_scheme* scheme, int index,
                                                coopdsm_relay** relay);

/** @param relay The relay to free, or NULL. */
COOPDSM_API void coopdsm_relay_destroy(coopdsm_relay* relay);

/**
 * Decodes the source's frame and writes the relay's. That is all zeros, and not `forwarded`, if
 * nothing arrived, or if the setting `relay` is crc and the CRC fails. A relay that amplifies
 * decodes nothing, so its packet counts as lost.
 * @param relay The relay.
 * @param heard What the relay received in the source's slot.
 * @param[out] antennas An array of coopdsm_packet_symbols() for each transmit antenna.
 * @param[out] reception What the relay made of the frame.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_relay_forward(coopdsm_relay* relay,
                                                 const coopdsm_observation* heard,
                                                 coopdsm_complex* const* antennas,
                                                 coopdsm_reception* reception);

/** One of two users. It keeps nothing from call to call. A NULL packet is the idle packet. */
typedef struct coopdsm_user coopdsm_user;

/**
 * Makes one of a scheme's two users.
 * @param scheme The scheme.
 * @param index 0 or 1.
 * @param[out] user The new user.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_user_create(const coopdsm_scheme* scheme, int index,
                                               coopdsm_user** user);

/** @param user The user to free, or NULL. */
COOPDSM_API void coopdsm_user_destroy(coopdsm_user* user);

/**
 * Makes the symbols that tell the other user a packet.
 * @param user The user.
 * @param packet This user's packet, or NULL if it is idle.
 * @param[out] symbols An array of coopdsm_packet_exchange_symbols().
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_user_share(coopdsm_user* user, const coopdsm_packet* packet,
                                              coopdsm_complex* symbols);

/**
 * Makes the frame for the base station.
 * @param user The user.
 * @param packet This user's packet, or NULL if it is idle.
 * @param heard What the other user shared, on one antenna. With NULL, that user is taken to be
 *     idle.
 * @param[out] symbols An array of coopdsm_packet_symbols().
 * @param[out] partner What this user made of the other's packet.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_user_send(coopdsm_user* user, const coopdsm_packet* packet,
                                             const coopdsm_observation* heard,
                                             coopdsm_complex* symbols, coopdsm_reception* partner);

/** The destination, or the base station of two users. */
typedef struct coopdsm_destination coopdsm_destination;

/**
 * Makes the destination or base station of a scheme.
 * @param scheme The scheme.
 * @param[out] destination The new destination.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_destination_create(const coopdsm_scheme* scheme,
                                                      coopdsm_destination** destination);

/** @param destination The destination to free, or NULL. */
COOPDSM_API void coopdsm_destination_destroy(coopdsm_destination* destination);

/**
 * Decodes a frame. The source's slot is tried by itself first, so a relay never costs a packet.
 * @param destination The destination.
 * @param slots As for coopdsm_receiver_add(). Any of them may be missing or hold noise alone.
 * @param count The number of slots given.
 * @param[out] receptions One for each user, so just one in a scheme with a source.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_destination_receive(coopdsm_destination* destination,
                                                       const coopdsm_observation* slots, int count,
                                                       coopdsm_reception* receptions);

#endif
