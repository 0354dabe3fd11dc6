/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The first byte chooses the users and the kind of data. Each five after it are a run of frames:
 * state, flags, a step of the sequence number, size and length of the run. A PDU that comes out
 * must be the packets of one unbroken run, and a stream never gains more than it has lost.
 */
#include "scheme_from_text.h"

#include <gr-coopdsm/pdu.h>

#include <stdbool.h>
#include <string.h>

typedef struct {
    coopdsm_depacketizer* depacketizer;
    size_t capacity;
    bool pdus;
    int ended;
    uint32_t next;
    size_t unbroken; /* bytes since the last packet that began a PDU, or SIZE_MAX after a break */
    uint64_t credit; /* bytes that a stream may still give */
} receiver;

static void take_all(receiver* self)
{
    const uint8_t* bytes;
    for (size_t size; coopdsm_depacketizer_next(self->depacketizer, &bytes, &size);) {
        if (self->pdus ? size != self->unbroken || size > COOPDSM_MAX_PDU
                       : size > self->capacity || size > self->credit)
            abort();
        if (size > 0 && (bytes[0] != 7 || bytes[size - 1] != 7))
            abort();
        self->credit -= size;
    }
}

static void add(receiver* self, const coopdsm_reception* reception)
{
    const coopdsm_packet* packet = &reception->packet;
    const bool intact = reception->state == COOPDSM_PACKET_INTACT;
    if (!coopdsm_reception_counts(reception, &self->ended))
        return;
    const bool refused = coopdsm_depacketizer_add(self->depacketizer, reception, 1) != COOPDSM_OK;
    if (refused != (intact && packet->size > self->capacity))
        abort();
    self->credit += intact ? packet->size : self->capacity;
    if (intact && !refused) {
        if (!(packet->flags & COOPDSM_PACKET_CONTINUED))
            self->unbroken = 0;
        else if (packet->sequence != self->next)
            self->unbroken = SIZE_MAX;
        self->unbroken += self->unbroken == SIZE_MAX ? 0 : packet->size;
        self->next = packet->sequence + 1;
    }
    take_all(self);
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    if (size == 0)
        return 0;
    static uint8_t payload[1 << 13];
    memset(payload, 7, sizeof payload);
    coopdsm_scheme* scheme = scheme_from_text(
        data[0] & 1 ? "scheme=rsc-sp info-bits=1024" : "scheme=uncoded info-bits=32768", 0);
    receiver self = {
        .capacity = coopdsm_packet_capacity(scheme), .pdus = data[0] & 2, .unbroken = SIZE_MAX};
    if (coopdsm_depacketizer_create(scheme, self.pdus, data[0] & 6 ? -1 : 7, &self.depacketizer))
        abort();
    uint32_t sequence = data[0] & 8 ? UINT32_MAX - 3 : 0;
    for (const uint8_t* run = data + 1; run + 5 <= data + size; run += 5) {
        coopdsm_reception reception = {
            .state = (coopdsm_packet_state)(run[0] % 3),
            .packet = {payload, run[3] * self.capacity / 250, 0, run[1] & 15u, {0}}};
        sequence += (uint32_t)(int8_t)run[2];
        for (int i = 0; i <= run[4]; i++) {
            reception.packet.sequence = sequence++;
            add(&self, &reception);
        }
    }
    if (coopdsm_depacketizer_add(self.depacketizer, NULL, 0))
        abort();
    take_all(&self);
    coopdsm_depacketizer_destroy(self.depacketizer);
    coopdsm_scheme_destroy(scheme);
    return 0;
}
