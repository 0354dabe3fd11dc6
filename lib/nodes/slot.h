/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_NODES_SLOT_H
#define COOPDSM_NODES_SLOT_H

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/scheme.h>

#include <stdbool.h>

/* The shape of one time slot of a frame, and the means to measure what arrived in it. */
typedef struct {
    int nr;
    int columns; /* of H; 0 if the modem does not use it */
    int users;
    size_t codewords;
    size_t word_symbols;
    coopdsm_modem* meter; /* spans the whole frame; NULL where it could not estimate the noise */
} time_slot;

/* For the slot in which `sender` sends to the destination. */
coopdsm_status slot_init(time_slot* self, const coopdsm_scheme* scheme, int sender,
                         size_t codewords);
void slot_release(time_slot* self);

/*
 * Copies `heard` to `measured` with the levels filled in, since a short codeword says too little
 * about them. An empty slot comes out as a missing one, with an SNR of NaN.
 */
coopdsm_status slot_measure(time_slot* self, const coopdsm_observation* heard,
                            coopdsm_observation* measured, float* snr_db);

/* One codeword's part of a frame. It points into `antennas`, which has room for `nr`. */
coopdsm_observation slot_codeword(const time_slot* self, const coopdsm_observation* frame,
                                  size_t word, const coopdsm_complex** antennas);

#endif
