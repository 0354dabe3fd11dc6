/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/settings.h"
#include "nodes/frame_receiver.h"
#include "nodes/frame_transmitter.h"
#include "nodes/node.h"

struct coopdsm_relay {
    arena memory;
    listener listener;
    talker talker;
    bool needs_crc;
};

static coopdsm_status init(coopdsm_relay* self, const coopdsm_scheme* scheme, int index)
{
    const int relays = coopdsm_scheme_relays(scheme);
    if (relays == 0)
        return INVALID("scheme: this one has no relay");
    if (index < 1 || index > relays)
        return INVALID("index: must be from 1 to %d, the scheme's relays, not %d", relays, index);
    self->needs_crc = settings_is(coopdsm_scheme_settings(scheme), "relay", "crc");
    TRY(listener_init(&self->listener, &self->memory, scheme, COOPDSM_ROLE_RELAY));
    return talker_init(&self->talker, scheme, index);
}

coopdsm_status coopdsm_relay_create(const coopdsm_scheme* scheme, int index, coopdsm_relay** relay)
{
    CREATE_NODE(coopdsm_relay, relay, init, scheme, index);
}

void coopdsm_relay_destroy(coopdsm_relay* relay)
{
    if (!relay)
        return;
    talker_release(&relay->talker);
    listener_release(&relay->listener);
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
    TRY(slot_measure(&relay->listener.slots[0], heard, &measured, &reception->snr_db[0]));
    if (measured.antennas) {
        TRY(listener_decode(&relay->listener, &measured, 1, reception));
        reception->source_alone = reception->state == COOPDSM_PACKET_INTACT;
        reception->forwarded = reception->state != COOPDSM_PACKET_LOST || !relay->needs_crc;
    }
    if (reception->forwarded)
        talker_send(&relay->talker, relay->listener.frame_bits, antennas);
    else
        talker_keep_silent(&relay->talker, antennas);
    return COOPDSM_OK;
}
