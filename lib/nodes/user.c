/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/frame_transmitter.h"
#include "nodes/node.h"
#include "nodes/slot.h"

#include <gr-coopdsm/two_users.h>

struct coopdsm_user {
    arena memory;
    packet_codec own;
    packet_codec partner;
    frame_transmitter transmitter;
    coopdsm_exchange* exchange; /* NULL if the users exchange nothing */
    time_slot exchange_slot;
    uint8_t* frame_bits;
};

static coopdsm_status init(coopdsm_user* self, const coopdsm_scheme* scheme, int index)
{
    if (coopdsm_scheme_users(scheme) != 2)
        return INVALID("scheme: this one has a source, not two users");
    if (index != 0 && index != 1)
        return INVALID("index: must be 0 or 1, not %d", index);
    packet_codec_init(&self->own, &self->memory, scheme, index);
    packet_codec_init(&self->partner, &self->memory, scheme, 1 - index);
    self->frame_bits = ARENA_NEW(&self->memory, uint8_t, self->own.codewords * self->own.stride);
    TRY(arena_status(&self->memory));
    self->exchange_slot = (time_slot){.nr = 1,
                                      .columns = 1,
                                      .users = 1,
                                      .codewords = self->own.codewords,
                                      .word_symbols = coopdsm_exchange_symbols(scheme)};
    if (self->exchange_slot.word_symbols > 0)
        TRY(coopdsm_exchange_create(scheme, &self->exchange));
    return frame_transmitter_init(&self->transmitter, scheme, index, self->own.codewords);
}

coopdsm_status coopdsm_user_create(const coopdsm_scheme* scheme, int index, coopdsm_user** user)
{
    CREATE_NODE(coopdsm_user, user, init, scheme, index);
}

void coopdsm_user_destroy(coopdsm_user* user)
{
    if (!user)
        return;
    coopdsm_exchange_destroy(user->exchange);
    frame_transmitter_release(&user->transmitter);
    arena_release(&user->memory);
}

static uint8_t* user_bits_of(coopdsm_user* user, const packet_codec* codec, size_t word)
{
    return user->frame_bits + word * codec->stride + codec->offset;
}

coopdsm_status coopdsm_user_share(coopdsm_user* user, const coopdsm_packet* packet,
                                  coopdsm_complex* symbols)
{
    REQUIRE(user);
    if (!user->exchange)
        return INVALID("scheme: its users exchange nothing");
    REQUIRE(symbols);
    TRY(packet_write(&user->own, packet, user->frame_bits));
    for (size_t word = 0; word < user->own.codewords; word++)
        coopdsm_exchange_send(user->exchange, user_bits_of(user, &user->own, word),
                              symbols + word * user->exchange_slot.word_symbols);
    return COOPDSM_OK;
}

static coopdsm_status hear_partner(coopdsm_user* user, const coopdsm_observation* heard,
                                   coopdsm_reception* partner)
{
    coopdsm_observation measured = {0};
    if (user->exchange)
        TRY(slot_measure(&user->exchange_slot, heard, &measured, &partner->snr_db[0]));
    if (!measured.antennas)
        return packet_write(&user->partner, NULL, user->frame_bits);

    const size_t codewords = user->partner.codewords;
    float error_rate = 0;
    for (size_t word = 0; word < codewords; word++) {
        const coopdsm_complex* antenna = NULL;
        const coopdsm_observation part =
            slot_codeword(&user->exchange_slot, &measured, word, &antenna);
        float rate = 0;
        TRY(coopdsm_exchange_receive(user->exchange, &part,
                                     user_bits_of(user, &user->partner, word), &rate));
        error_rate += rate / (float)codewords;
    }
    packet_read(&user->partner, user->frame_bits, error_rate, partner);
    partner->source_alone = partner->state == COOPDSM_PACKET_INTACT;
    partner->forwarded = 1;
    return COOPDSM_OK;
}

coopdsm_status coopdsm_user_send(coopdsm_user* user, const coopdsm_packet* packet,
                                 const coopdsm_observation* heard, coopdsm_complex* symbols,
                                 coopdsm_reception* partner)
{
    REQUIRE(user);
    REQUIRE(symbols);
    REQUIRE(partner);
    *partner = reception_of_nothing();
    if (!user->exchange)
        partner->error_rate = 0;
    TRY(packet_write(&user->own, packet, user->frame_bits));
    TRY(hear_partner(user, heard, partner));
    frame_transmitter_send(&user->transmitter, user->frame_bits, &symbols);
    return COOPDSM_OK;
}
