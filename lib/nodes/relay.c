/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/forwarder.h"
#include "nodes/frame_receiver.h"
#include "nodes/node.h"

struct coopdsm_relay {
    arena memory;
    frame_receiver receiver;
    forwarder forwarder;
};

static coopdsm_status init(coopdsm_relay* self, const coopdsm_scheme* scheme, int index)
{
    TRY(forwarder_init(&self->forwarder, &self->memory, scheme, index,
                       coopdsm_packet_codewords(scheme)));
    return frame_receiver_init(&self->receiver, &self->memory, scheme, COOPDSM_ROLE_RELAY);
}

coopdsm_status coopdsm_relay_create(const coopdsm_scheme* scheme, int index, coopdsm_relay** relay)
{
    CREATE_NODE(coopdsm_relay, relay, init, scheme, index);
}

void coopdsm_relay_destroy(coopdsm_relay* relay)
{
    if (!relay)
        return;
    forwarder_release(&relay->forwarder);
    frame_receiver_release(&relay->receiver);
    arena_release(&relay->memory);
}

coopdsm_status coopdsm_relay_forward(coopdsm_relay* relay, const coopdsm_observation* heard,
                                     coopdsm_complex* const* antennas, coopdsm_reception* reception)
{
    REQUIRE(relay);
    REQUIRE(antennas);
    REQUIRE(reception);
    *reception = reception_of_nothing();
    coopdsm_observation measured;
    TRY(slot_measure(&relay->receiver.slots[0], heard, &measured, &reception->snr_db[0]));
    relayed_frame frame = {0};
    if (measured.antennas && relay->forwarder.amplifies) {
        frame.heard = &measured;
    } else if (measured.antennas) {
        TRY(frame_receiver_decode(&relay->receiver, &measured, 1, reception));
        reception->source_alone = reception->state == COOPDSM_PACKET_INTACT;
        frame.bits = relay->receiver.frame_bits;
        frame.crc_failed = reception->state == COOPDSM_PACKET_LOST;
    }
    forwarder_send(&relay->forwarder, &frame, antennas, reception);
    if (!reception->forwarded)
        frame_transmitter_keep_silent(&relay->forwarder.transmitter, antennas);
    return COOPDSM_OK;
}
