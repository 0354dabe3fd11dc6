/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_LINEUP_H
#define COOPDSM_RECORDING_LINEUP_H

/* Decides how several captures go together: one after the other, side by side, or added up. */

#include "recording/capture.h"
#include "recording/track.h"

typedef struct {
    size_t count;
    track* tracks;
    int channels;
} lineup;

/*
 * `channels` is how many there must be, or 0. The datasets' `next` then links each track's parts.
 */
coopdsm_status line_up(arena* memory, const capture* captures, size_t count, int channels,
                       lineup* result);

#endif
