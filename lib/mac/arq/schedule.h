/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_ARQ_SCHEDULE_H
#define COOPDSM_MAC_ARQ_SCHEDULE_H

/*
 * Where the bursts of an ARQ round lie. The source's opens it and the destination's closes it. The
 * relays' slots are packed against the destination's, so that their place says where that is.
 */

#include "mac/arq/message.h"

/* What a round has to hold. */
typedef struct {
    int words; /* of the source's map */
    int carried;
    int part; /* that the serving relay sends */
    int requested;
    int reports;
} round_load;

bool round_holds(const round_timing* timing, const round_load* load);

/* From the start of a round to that of a relay's or the destination's burst. */
int64_t round_offset(const round_timing* timing, const burst_control* control,
                     const arq_message* message);

/* A node's count of the rounds, by its own clock. Nodes need not agree on it. */
typedef struct {
    bool is_set;
    int64_t round;
    int64_t start; /* of that round */
} round_grid;

/* Says that a round has begun at this time, and returns its number. */
int64_t grid_align(round_grid* grid, const round_timing* timing, int64_t start);
/* The round that a time lies in. */
int64_t grid_round_at(const round_grid* grid, const round_timing* timing, int64_t time);

static inline int64_t grid_start_of(const round_grid* grid, const round_timing* timing,
                                    int64_t round)
{
    return grid->start + (round - grid->round) * timing->period;
}

/* Rounds after which a node gives up. A frame needs some dozens of them on a bad link. */
int64_t rounds_of_patience(const round_timing* timing, double timeout);

#endif
