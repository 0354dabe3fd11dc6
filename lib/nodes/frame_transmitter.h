/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_NODES_FRAME_TRANSMITTER_H
#define COOPDSM_NODES_FRAME_TRANSMITTER_H

#include "nodes/packet.h"

#include <gr-coopdsm/transmitter.h>

/* The sending half of a node: a frame's information bits to its symbols. */
typedef struct {
    coopdsm_transmitter* transmitter;
    int nt;
    size_t codewords;
    size_t word_bits;
    size_t word_symbols;
} talker;

coopdsm_status talker_init(talker* self, const coopdsm_scheme* scheme, int sender);
void talker_release(talker* self);

void talker_send(talker* self, const uint8_t* frame_bits, coopdsm_complex* const* antennas);
void talker_keep_silent(const talker* self, coopdsm_complex* const* antennas);

#endif
