/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/frame_receiver.h"
#include "nodes/node.h"

struct coopdsm_destination {
    arena memory;
    frame_receiver receiver;
};

static coopdsm_status init(coopdsm_destination* self, const coopdsm_scheme* scheme)
{
    return frame_receiver_init(&self->receiver, &self->memory, scheme, COOPDSM_ROLE_DESTINATION);
}

coopdsm_status coopdsm_destination_create(const coopdsm_scheme* scheme,
                                          coopdsm_destination** destination)
{
    CREATE_NODE(coopdsm_destination, destination, init, scheme);
}

void coopdsm_destination_destroy(coopdsm_destination* destination)
{
    if (!destination)
        return;
    frame_receiver_release(&destination->receiver);
    arena_release(&destination->memory);
}

/* Decodes with every relay that arrived, then with only those whose CRC held. */
static coopdsm_status ask_relays(frame_receiver* receiver, coopdsm_observation* slots, int count,
                                 coopdsm_reception* reception)
{
    int sure = 0;
    int unsure = 0;
    for (int i = 1; i < count; i++) {
        sure += slots[i].antennas && slots[i].sender_error_rate == 0;
        unsure += slots[i].antennas && slots[i].sender_error_rate != 0;
    }
    if (sure + unsure == 0)
        return COOPDSM_OK;
    TRY(frame_receiver_decode(receiver, slots, count, reception));
    if (reception->state != COOPDSM_PACKET_LOST || sure == 0 || unsure == 0)
        return COOPDSM_OK;
    for (int i = 1; i < count; i++)
        if (slots[i].sender_error_rate != 0)
            slots[i].antennas = NULL;
    return frame_receiver_decode(receiver, slots, count, reception);
}

coopdsm_status coopdsm_destination_receive(coopdsm_destination* destination,
                                           const coopdsm_observation* slots, int count,
                                           coopdsm_reception* receptions)
{
    REQUIRE(destination);
    REQUIRE(receptions);
    frame_receiver* receiver = &destination->receiver;
    if (count < 0 || count > receiver->slot_count)
        return INVALID("the scheme has %d time slots, not %d", receiver->slot_count, count);
    if (count > 0)
        REQUIRE(slots);

    coopdsm_observation measured[COOPDSM_MAX_SENDERS] = {0};
    coopdsm_reception nothing = reception_of_nothing();
    for (int i = 0; i < count; i++)
        TRY(slot_measure(&receiver->slots[i], &slots[i], &measured[i], &nothing.snr_db[i]));
    for (int user = 0; user < receiver->users; user++)
        receptions[user] = nothing;

    if (measured[0].antennas)
        TRY(frame_receiver_decode(receiver, measured, 1, receptions));
    for (int user = 0; user < receiver->users; user++)
        receptions[user].source_alone = receptions[user].state == COOPDSM_PACKET_INTACT;
    if (receptions[0].state == COOPDSM_PACKET_LOST)
        TRY(ask_relays(receiver, measured, count, receptions));
    return COOPDSM_OK;
}
