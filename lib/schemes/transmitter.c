/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/bits/reorder.h"
#include "schemes/scheme.h"

#include <gr-coopdsm/transmitter.h>

#include <string.h>

struct coopdsm_transmitter {
    arena memory;
    const coopdsm_scheme* scheme;
    int sender;
    uint8_t* mother;
    uint8_t* coded;
};

static coopdsm_status init(coopdsm_transmitter* transmitter, const coopdsm_scheme* scheme,
                           int sender)
{
    arena* memory = &transmitter->memory;
    transmitter->scheme = scheme;
    transmitter->sender = sender;
    transmitter->mother = ARENA_NEW(memory, uint8_t, scheme->mother_bits);
    transmitter->coded = ARENA_NEW(memory, uint8_t, scheme->senders[sender].coded_bits);
    return arena_status(memory);
}

coopdsm_status coopdsm_transmitter_create(const coopdsm_scheme* scheme, int sender,
                                          coopdsm_transmitter** transmitter)
{
    REQUIRE(transmitter);
    *transmitter = NULL;
    REQUIRE(scheme);
    TRY(scheme_check_sender(scheme, sender));
    ARENA_CONSTRUCT(transmitter, init(*transmitter, scheme, sender));
}

void coopdsm_transmitter_destroy(coopdsm_transmitter* transmitter)
{
    if (transmitter)
        arena_release(&transmitter->memory);
}

static void encode(coopdsm_transmitter* transmitter, const uint8_t* bits, const uint32_t* index,
                   uint8_t* coded)
{
    const coopdsm_scheme* scheme = transmitter->scheme;
    const size_t count = scheme->senders[transmitter->sender].coded_bits;
    scheme->class->encode(scheme, transmitter->sender, bits, transmitter->mother);
    if (index)
        KERNEL(gather_bits)(transmitter->mother, scheme->mother_bits, index, count, coded);
    else
        memcpy(coded, transmitter->mother, count);
}

void coopdsm_transmitter_encode(coopdsm_transmitter* transmitter, const uint8_t* bits,
                                uint8_t* coded)
{
    encode(transmitter, bits, transmitter->scheme->senders[transmitter->sender].mother_index,
           coded);
}

void coopdsm_transmitter_send(coopdsm_transmitter* transmitter, const uint8_t* bits,
                              coopdsm_complex* const* antennas)
{
    const scheme_sender* sender = &transmitter->scheme->senders[transmitter->sender];
    encode(transmitter, bits, sender->air_index, transmitter->coded);
    modem_map(&sender->modem, transmitter->coded, sender->coded_bits, antennas);
}
