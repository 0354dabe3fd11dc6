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
} frame_transmitter;

coopdsm_status frame_transmitter_init(frame_transmitter* self, const coopdsm_scheme* scheme,
                                      int sender, size_t codewords);
void frame_transmitter_release(frame_transmitter* self);

void frame_transmitter_send(frame_transmitter* self, const uint8_t* frame_bits,
                            coopdsm_complex* const* antennas);
void frame_transmitter_keep_silent(const frame_transmitter* self, coopdsm_complex* const* antennas);

#endif
