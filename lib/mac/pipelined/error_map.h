/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_PIPELINED_ERROR_MAP_H
#define COOPDSM_MAC_PIPELINED_ERROR_MAP_H

/*
 * A pipelined relay's map has a code for each frame of the burst that it answers: whether the
 * payload has that frame, and how many of its bits the relay expects to be wrong.
 */

#include "mac/rounds.h"

/* The frames of a burst, in the order of its payload. */
typedef struct {
    int count;
    int offsets[MOST_PIPELINED_FRAMES]; /* from the control word's sequence number, rising */
    float error_rates[MOST_PIPELINED_FRAMES];
} frame_list;

/* Sets the control word's frames and map. There is none if the list has no gap and no errors. */
void error_map_write(const frame_list* list, burst_control* control);

/* False unless map and control word agree, and no frame lies beyond the first `most`. */
bool error_map_read(const burst_control* control, int most, frame_list* list);

#endif
