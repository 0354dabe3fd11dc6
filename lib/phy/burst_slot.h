/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_BURST_SLOT_H
#define COOPDSM_PHY_BURST_SLOT_H

#include <gr-coopdsm/modem.h>

/* Room for one received burst. */
typedef struct {
    coopdsm_complex* symbols[COOPDSM_MAX_NR];
    coopdsm_complex* channel;
    coopdsm_observation observation;
} burst_slot;

#endif
