/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/frame_transmitter.h"

#include <string.h>

coopdsm_status frame_transmitter_init(frame_transmitter* self, const coopdsm_scheme* scheme,
                                      int sender, size_t codewords)
{
    self->nt = coopdsm_scheme_nt(scheme);
    self->codewords = codewords;
    self->word_bits = coopdsm_scheme_info_bits(scheme);
    self->word_symbols = coopdsm_scheme_symbols(scheme, sender);
    return coopdsm_transmitter_create(scheme, sender, &self->transmitter);
}

void frame_transmitter_release(frame_transmitter* self)
{
    coopdsm_transmitter_destroy(self->transmitter);
}

void frame_transmitter_send(frame_transmitter* self, const uint8_t* frame_bits,
                            coopdsm_complex* const* antennas)
{
    for (size_t word = 0; word < self->codewords; word++) {
        coopdsm_complex* part[COOPDSM_MAX_NT];
        for (int antenna = 0; antenna < self->nt; antenna++)
            part[antenna] = antennas[antenna] + word * self->word_symbols;
        coopdsm_transmitter_send(self->transmitter, frame_bits + word * self->word_bits, part);
    }
}

void frame_transmitter_keep_silent(const frame_transmitter* self, coopdsm_complex* const* antennas)
{
    for (int antenna = 0; antenna < self->nt; antenna++)
        memset(antennas[antenna], 0, self->codewords * self->word_symbols * sizeof **antennas);
}
