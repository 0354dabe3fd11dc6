/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_FRAME_STORE_H
#define COOPDSM_MAC_FRAME_STORE_H

/* Frames that wait at a destination for earlier ones, and what was heard of those that failed. */

#include "mac/station.h"

typedef struct {
    size_t size;
    size_t capacity;       /* of a payload */
    coopdsm_frame* frames; /* by number, modulo the size. A count of 0 marks a free place */
    uint8_t* payloads;
} frame_store;

void frame_store_start(frame_store* store, arena* memory, const coopdsm_scheme* scheme,
                       size_t size);
void frame_store_clear(frame_store* store);

/* Notes a copy of a frame in the burst with this head, and what decoding has made of it. */
void frame_store_add(frame_store* store, uint64_t number, const burst_head* head, int part,
                     const coopdsm_reception* reception);
/* Notes what another attempt has made of the copies that were added. */
void frame_store_revise(frame_store* store, uint64_t number, const coopdsm_reception* reception);
bool frame_store_has_decoded(const frame_store* store, uint64_t number);

/* Queues the frame for the station's caller, as lost if it has not come out. */
coopdsm_frame* frame_store_deliver(frame_store* store, uint64_t number, coopdsm_station* station,
                                   uint32_t session);

#endif
