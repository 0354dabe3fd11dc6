/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_INPUT_TONES_H
#define COOPDSM_PHY_INPUT_TONES_H

/* Follows steady tones, a block at a time, and subtracts them. */

#include "phy/findings.h"
#include "phy/math/signals.h"
#include "phy/math/trackers.h"

enum { INPUT_BLOCK = 256 };

typedef struct {
    line_tracker phase; /* cycles at the middle of the block, and cycles a sample */
    level_tracker amplitudes[COOPDSM_MAX_NR];
    int age; /* in blocks */
    bool proven;
    /* Running means, in which a block weighs the inverse of its noise. */
    double weight;
    double weighted_error;
    _Alignas(ROW_BYTES) coopdsm_complex wave[INPUT_BLOCK];
} tone;

typedef struct {
    int count; /* only the last can be unproven */
    tone tones[MOST_SPURS];
} tone_canceller;

/* Starts to watch a frequency, in cycles a sample, unless it is busy with another or full. */
void tones_try(tone_canceller* canceller, double frequency);

/* Moves on by a block, and subtracts what the proven tones should be in it. */
void tones_subtract(tone_canceller* canceller, const signals* block);
/* Learns from what is left, and subtracts that too. Returns whether the proven tones changed. */
bool tones_update(tone_canceller* canceller, const signals* block);

/* The mean over the antennas. */
double tone_power(const tone* self, int antennas);

#endif
