/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_INPUT_CLICKS_H
#define COOPDSM_PHY_INPUT_CLICKS_H

/* Blanks single samples far above their surroundings, before a filter can smear them. */

#include "phy/input/tones.h"

typedef struct {
    float ratio; /* over the level, from which a sample is a click */
    float level; /* of the block before, without its clicks */
} click_blanker;

void click_blanker_start(click_blanker* blanker, int transmit_antennas);

/* `power` is the block's mean, summed over the antennas. Returns how many samples it blanked. */
int clicks_blank(click_blanker* blanker, const signals* block, float power);

#endif
