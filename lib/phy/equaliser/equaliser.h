/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_EQUALISER_EQUALISER_H
#define COOPDSM_PHY_EQUALISER_EQUALISER_H

/* Removes the echoes from a payload, a window at a time, and follows their channel. */

#include "phy/equaliser/mmse.h"
#include "phy/interference/screen.h"

/* The symbols that it reads begin WINDOW_PAST before the payload, and end this many after it. */
enum { EQUALISER_TAIL = 2 * ROW_FLOATS };

typedef struct {
    symbol_window window;
    channel_taps taps;
    channel_taps prior;
    float noise; /* as the head showed it */
    float drift; /* what a tap's variance grows by in a step, over its power */

    burst_layout layout;
    uint64_t scrambler;
    size_t first;        /* the payload's symbol at the start of the step */
    float signs[WINDOW]; /* the scrambler's, from WINDOW_PAST on */
    bool finished;

    /* How late the window's symbols were sampled, in symbols. */
    float lateness;
    float lateness_variance;

    signals received;
    signals residual;
    linear_stage linear;
    float kept[WINDOW];    /* of each received symbol; 0 beyond the end */
    float weights[WINDOW]; /* the same for learning the channel */
} burst_equaliser;

void equaliser_start(burst_equaliser* equaliser, arena* memory, int antennas, int columns,
                     size_t candidates);

/* What an equaliser knows when a payload begins. */
typedef struct {
    const symbol_alphabet* alphabet;
    const burst_layout* layout;
    uint64_t scrambler;
    const channel_taps* taps;
    float noise;
    const sender_phase* phases;
    const signals* sent; /* index 0 is the end of the heads that were heard */
    size_t gap;          /* symbols from there to the payload */
} equaliser_setup;

void equaliser_begin(burst_equaliser* equaliser, const equaliser_setup* setup);

/* How many of the symbols that it reads must be there for the next step. */
size_t equaliser_needs(const burst_equaliser* equaliser);
/* Leaves the result in the window. Symbols before the step's are not read. */
void equaliser_run(burst_equaliser* equaliser, const signals* symbols,
                   const payload_screen* screen);
void equaliser_next(burst_equaliser* equaliser);

#endif
