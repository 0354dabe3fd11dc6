/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/arena.h"
#include "base/numbers.h"

#include <gr-coopdsm/pdu.h>

struct coopdsm_packetizer {
    arena memory;
    size_t capacity;
    uint32_t sequence;
    bool closed;
    size_t pdu_size; /* of the PDU that is under way */
    size_t pdu_sent; /* 0 between PDUs */
};

static coopdsm_status init(coopdsm_packetizer* self, const coopdsm_scheme* scheme)
{
    self->capacity = coopdsm_packet_capacity(scheme);
    return COOPDSM_OK;
}

coopdsm_status coopdsm_packetizer_create(const coopdsm_scheme* scheme,
                                         coopdsm_packetizer** packetizer)
{
    REQUIRE(packetizer);
    *packetizer = NULL;
    REQUIRE(scheme);
    ARENA_CONSTRUCT(packetizer, init(*packetizer, scheme));
}

void coopdsm_packetizer_destroy(coopdsm_packetizer* packetizer)
{
    if (packetizer)
        arena_release(&packetizer->memory);
}

void coopdsm_packetizer_reset(coopdsm_packetizer* packetizer)
{
    packetizer->sequence = 0;
    packetizer->closed = false;
    packetizer->pdu_sent = 0;
}

static coopdsm_packet next_packet(coopdsm_packetizer* self, const uint8_t* payload, size_t size,
                                  uint32_t flags)
{
    self->closed = (flags & COOPDSM_PACKET_LAST) != 0;
    return (coopdsm_packet){
        .payload = payload, .size = size, .sequence = self->sequence++, .flags = flags};
}

coopdsm_status coopdsm_packetizer_stream(coopdsm_packetizer* packetizer, const uint8_t* bytes,
                                         size_t size, int last, coopdsm_packet* packet)
{
    REQUIRE(packetizer);
    REQUIRE(packet);
    if (size > 0)
        REQUIRE(bytes);
    if (size > packetizer->capacity)
        return INVALID("size: %zu bytes do not fit a packet of %zu", size, packetizer->capacity);
    if (packetizer->pdu_sent > 0)
        return INVALID("a PDU is under way, so a stream's bytes cannot follow yet");
    *packet = next_packet(packetizer, bytes, size, last ? COOPDSM_PACKET_LAST : 0);
    return COOPDSM_OK;
}

coopdsm_status coopdsm_packetizer_pdu(coopdsm_packetizer* packetizer, const uint8_t* pdu,
                                      size_t size, coopdsm_packet* packet)
{
    REQUIRE(packetizer);
    REQUIRE(packet);
    if (size > 0)
        REQUIRE(pdu);
    const size_t sent = packetizer->pdu_sent;
    if (size > COOPDSM_MAX_PDU)
        return INVALID("size: a PDU holds up to %d bytes, not %zu", COOPDSM_MAX_PDU, size);
    if (sent > 0 && size != packetizer->pdu_size)
        return INVALID("size: the PDU that is under way has %zu bytes, not %zu",
                       packetizer->pdu_size, size);
    const size_t part = MIN(size - sent, packetizer->capacity);
    const bool more = sent + part < size;
    *packet =
        next_packet(packetizer, size > 0 ? pdu + sent : NULL, part,
                    (sent > 0 ? COOPDSM_PACKET_CONTINUED : 0) | (more ? COOPDSM_PACKET_MORE : 0));
    packetizer->pdu_size = size;
    packetizer->pdu_sent = more ? sent + part : 0;
    return COOPDSM_OK;
}

/* A full packet leaves at once, so it may take an empty one to say that the data has ended. */
int coopdsm_packetizer_close(coopdsm_packetizer* packetizer, coopdsm_packet* packet)
{
    if (packetizer->closed)
        return 0;
    packetizer->pdu_sent = 0;
    *packet = next_packet(packetizer, NULL, 0, COOPDSM_PACKET_LAST);
    return 1;
}
