/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_NODES_FRAME_RECEIVER_H
#define COOPDSM_NODES_FRAME_RECEIVER_H

#include "nodes/packet.h"
#include "nodes/slot.h"
#include "schemes/receivers/receiver.h"

enum { MAX_USERS = 2 };

/* The receiving half of a node: a frame's slots to one packet a user. */
typedef struct {
    const coopdsm_scheme* scheme;
    coopdsm_receiver* receiver;
    int users;
    int slot_count;
    time_slot slots[COOPDSM_MAX_SENDERS];
    packet_codec codecs[MAX_USERS];
    coopdsm_report* reports;
    uint8_t* frame_bits; /* as last decoded */
    soft_history
        history; /* of the whole frame, codeword after codeword. Empty but for hybrid ARQ */
} frame_receiver;

coopdsm_status frame_receiver_init(frame_receiver* self, arena* memory,
                                   const coopdsm_scheme* scheme, coopdsm_role role);
void frame_receiver_release(frame_receiver* self);

/* Decodes measured slots, and fills in all of each user's reception that follows from that. */
coopdsm_status frame_receiver_decode(frame_receiver* self, const coopdsm_observation* slots,
                                     int count, coopdsm_reception* receptions);

#endif
