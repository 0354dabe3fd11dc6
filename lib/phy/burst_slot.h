/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_BURST_SLOT_H
#define COOPDSM_PHY_BURST_SLOT_H

#include "phy/format.h"

#include <gr-coopdsm/modem.h>

/* Room for one received burst. */
typedef struct {
    coopdsm_complex* symbols[COOPDSM_MAX_NR];
    coopdsm_complex* channel;
    coopdsm_observation observation; /* of the whole payload */
    burst_layout layout;
    int antennas;
    int nt;
    bool has_plain_noise; /* neither equalised nor hit, so it has one power throughout */
} burst_slot;

/* One frame of a burst that has several. It points into the slot and into itself. */
typedef struct {
    const coopdsm_complex* antennas[COOPDSM_MAX_NR];
    coopdsm_complex channel[COOPDSM_MAX_NR * COOPDSM_MAX_NT];
    coopdsm_observation observation;
} burst_frame;

void burst_slot_frame(const burst_slot* slot, int index, burst_frame* frame);

#endif
