/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_NOISE_HISTORY_H
#define COOPDSM_MODEM_NOISE_HISTORY_H

/*
 * Lets a noise estimate span several frames, where one frame has too few blocks for it. A frame
 * gives its mean power P and a moment. The means of both over the last frames then take the place
 * of its own.
 */

#include <stdbool.h>
#include <stddef.h>

enum { NOISE_HISTORY_FRAMES = 64 };

typedef struct {
    float power;
    float moment;
} frame_levels;

typedef struct {
    size_t length; /* 0 if one frame is enough */
    size_t next;
    frame_levels frames[NOISE_HISTORY_FRAMES]; /* all 0 for one that had no estimate */
} noise_history;

/* How many frames of this many blocks an estimate spans, or 0 if one is enough. */
size_t noise_history_length(size_t blocks);

/* Takes a frame in, and returns the means. */
frame_levels noise_history_add(noise_history* history, frame_levels frame);

/*
 * Whether a frame's moment, a mean of `terms` squares, could be chance if `expected` is its true
 * value. If not, the level has changed, and the frame is better off with its own estimate.
 */
bool noise_is_plausible(float moment, float expected, size_t terms);

#endif
