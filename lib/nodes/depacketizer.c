/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/arena.h"
#include "base/numbers.h"

#include <gr-coopdsm/pdu.h>

#include <string.h>

struct coopdsm_depacketizer {
    arena memory;
    size_t capacity;
    bool gives_pdus;
    bool may_be_idle; /* one of two users, so a lost frame need not have held a packet */
    uint8_t* gap;     /* NULL unless gaps are filled */
    uint8_t* bytes;
    struct {
        size_t size;
        bool ready;    /* `bytes` waits to be given */
        bool open;     /* `bytes` is the beginning of a PDU, with nothing missing */
        uint32_t next; /* the sequence number that should follow */
        uint64_t lost; /* frames since the last packet that have left no gap yet */
        uint64_t gaps; /* to be given before `bytes` */
    } state;
};

int coopdsm_reception_counts(const coopdsm_reception* reception, int* ended)
{
    const uint32_t flags = reception->packet.flags;
    if (reception->state == COOPDSM_PACKET_LOST ? *ended : (flags & COOPDSM_PACKET_IDLE) != 0)
        return 0;
    *ended = (flags & COOPDSM_PACKET_LAST) != 0;
    return 1;
}

static coopdsm_status init(coopdsm_depacketizer* self, const coopdsm_scheme* scheme, bool pdus,
                           int fill)
{
    self->capacity = coopdsm_packet_capacity(scheme);
    self->gives_pdus = pdus;
    self->may_be_idle = coopdsm_scheme_users(scheme) > 1;
    self->bytes = ARENA_NEW(&self->memory, uint8_t, pdus ? COOPDSM_MAX_PDU : self->capacity);
    if (fill >= 0)
        self->gap = ARENA_NEW(&self->memory, uint8_t, self->capacity);
    if (self->gap)
        memset(self->gap, fill, self->capacity);
    return arena_status(&self->memory);
}

coopdsm_status coopdsm_depacketizer_create(const coopdsm_scheme* scheme, int pdus, int fill,
                                           coopdsm_depacketizer** depacketizer)
{
    REQUIRE(depacketizer);
    *depacketizer = NULL;
    REQUIRE(scheme);
    if (fill < -1 || fill > UINT8_MAX)
        return INVALID("fill: must be a byte from 0 to 255, not %d", fill);
    if (pdus && fill >= 0)
        return INVALID("fill: it is for a stream; a PDU arrives whole or not at all");
    ARENA_CONSTRUCT(depacketizer, init(*depacketizer, scheme, pdus, fill));
}

void coopdsm_depacketizer_destroy(coopdsm_depacketizer* depacketizer)
{
    if (depacketizer)
        arena_release(&depacketizer->memory);
}

void coopdsm_depacketizer_reset(coopdsm_depacketizer* depacketizer)
{
    memset(&depacketizer->state, 0, sizeof depacketizer->state);
}

static void append(coopdsm_depacketizer* self, const coopdsm_packet* packet)
{
    if (packet->size > 0)
        memcpy(self->bytes + self->state.size, packet->payload, packet->size);
    self->state.size += packet->size;
}

static void join_pdu(coopdsm_depacketizer* self, const coopdsm_packet* packet)
{
    const bool continued = (packet->flags & COOPDSM_PACKET_CONTINUED) != 0;
    const bool more = (packet->flags & COOPDSM_PACKET_MORE) != 0;
    const bool only_closes = packet->size == 0 && (packet->flags & COOPDSM_PACKET_LAST) != 0;
    if (!continued)
        self->state.size = 0;
    const bool follows = self->state.open && packet->sequence == self->state.next;
    const bool whole =
        (!continued || follows) && packet->size <= COOPDSM_MAX_PDU - self->state.size;
    if (whole)
        append(self, packet);
    self->state.open = whole && more;
    self->state.ready = whole && !more && !only_closes;
}

static void leave_gaps(coopdsm_depacketizer* self, uint64_t most)
{
    self->state.gaps = self->gap ? MIN(self->state.lost, most) : 0;
    self->state.lost = 0;
}

coopdsm_status coopdsm_depacketizer_add(coopdsm_depacketizer* depacketizer,
                                        const coopdsm_reception* reception, uint64_t frames)
{
    REQUIRE(depacketizer);
    coopdsm_depacketizer* self = depacketizer;
    if (self->state.ready || self->state.gaps > 0)
        return INVALID("the data of the frame before has not been taken");
    if (!reception || reception->state != COOPDSM_PACKET_INTACT) {
        self->state.lost += reception ? frames : 0;
        /* Only a user's next sequence number tells how many of its lost frames were idle. */
        if (!reception || !self->may_be_idle)
            leave_gaps(self, UINT64_MAX);
        return COOPDSM_OK;
    }

    const coopdsm_packet* packet = &reception->packet;
    if (packet->size > self->capacity)
        return INVALID("size: %zu bytes do not fit a packet of %zu", packet->size, self->capacity);
    if (packet->size > 0)
        REQUIRE(packet->payload);
    if (packet->flags & COOPDSM_PACKET_IDLE)
        return COOPDSM_OK;
    leave_gaps(self, (uint32_t)(packet->sequence - self->state.next));
    if (self->gives_pdus) {
        join_pdu(self, packet);
    } else {
        self->state.size = 0;
        append(self, packet);
        self->state.ready = packet->size > 0;
    }
    self->state.next = packet->sequence + 1;
    return COOPDSM_OK;
}

int coopdsm_depacketizer_next(coopdsm_depacketizer* depacketizer, const uint8_t** bytes,
                              size_t* size)
{
    coopdsm_depacketizer* self = depacketizer;
    if (self->state.gaps > 0) {
        self->state.gaps--;
        *bytes = self->gap;
        *size = self->capacity;
        return 1;
    }
    const bool ready = self->state.ready;
    self->state.ready = false;
    *bytes = self->bytes;
    *size = ready ? self->state.size : 0;
    return ready;
}
