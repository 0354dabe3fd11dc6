/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/frame_transmitter.h"

#include <string.h>

coopdsm_status talker_init(talker* self, const coopdsm_scheme* scheme, int sender)
{
    self->nt = coopdsm_scheme_nt(scheme);
    self->codewords = coopdsm_packet_codewords(scheme);
    self->word_bits = coopdsm_scheme_info_bits(scheme);
    self->word_symbols = coopdsm_scheme_symbols(scheme, sender);
    return coopdsm_transmitter_create(scheme, sender, &self->transmitter);
}

void talker_release(talker* self)
{
    coopdsm_transmitter_destroy(self->transmitter);
}

void talker_send(talker* self, const uint8_t* frame_bits, coopdsm_complex* const* antennas)
{
    for (size_t word = 0; word < self->codewords; word++) {
        coopdsm_complex* part[COOPDSM_MAX_NT];
        for (int antenna = 0; antenna < self->nt; antenna++)
            part[antenna] = antennas[antenna] + word * self->word_symbols;
        coopdsm_transmitter_send(self->transmitter, frame_bits + word * self->word_bits, part);
    }
}

void talker_keep_silent(const talker* self, coopdsm_complex* const* antennas)
{
    for (int antenna = 0; antenna < self->nt; antenna++)
        memset(antennas[antenna], 0, self->codewords * self->word_symbols * sizeof **antennas);
}
