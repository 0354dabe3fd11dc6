/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_EQUALISER_PHASE_H
#define COOPDSM_PHY_EQUALISER_PHASE_H

/* What is left of a sender's carrier after the lock, and how much its phase wanders. */

#include "phy/equaliser/taps.h"
#include "phy/math/trackers.h"

typedef struct {
    line_tracker line; /* radians, and radians a symbol */
    double walk;       /* what the phase's variance grows by in a symbol */
} sender_phase;

/* For a sender that has not been heard. */
sender_phase phase_unknown(void);
void phase_advance(sender_phase* phase, double symbols);

/*
 * Measures the phase through the head that begins at `start`, after a fit that has left its
 * residual. Rotates the symbols that were sent by it, and returns it as it is at the head's end.
 */
sender_phase phase_through_head(const tap_data* data, size_t start);

#endif
