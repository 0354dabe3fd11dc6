/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/frame_transmitter.h"
#include "nodes/node.h"

struct coopdsm_source {
    arena memory;
    packet_codec codec;
    frame_transmitter transmitter;
    uint8_t* frame_bits;
};

static coopdsm_status init(coopdsm_source* self, const coopdsm_scheme* scheme)
{
    if (coopdsm_scheme_users(scheme) != 1)
        return INVALID("scheme: this one has two users and no source");
    packet_codec_init(&self->codec, &self->memory, scheme, 0);
    self->frame_bits =
        ARENA_NEW(&self->memory, uint8_t, self->codec.codewords * self->codec.stride);
    TRY(arena_status(&self->memory));
    return frame_transmitter_init(&self->transmitter, scheme, 0, self->codec.codewords);
}

coopdsm_status coopdsm_source_create(const coopdsm_scheme* scheme, coopdsm_source** source)
{
    CREATE_NODE(coopdsm_source, source, init, scheme);
}

void coopdsm_source_destroy(coopdsm_source* source)
{
    if (!source)
        return;
    frame_transmitter_release(&source->transmitter);
    arena_release(&source->memory);
}

coopdsm_status coopdsm_source_send(coopdsm_source* source, const coopdsm_packet* packet,
                                   coopdsm_complex* const* antennas)
{
    REQUIRE(source);
    REQUIRE(packet);
    REQUIRE(antennas);
    TRY(packet_write(&source->codec, packet, source->frame_bits));
    frame_transmitter_send(&source->transmitter, source->frame_bits, antennas);
    return COOPDSM_OK;
}
