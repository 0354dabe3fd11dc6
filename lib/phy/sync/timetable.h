/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_SYNC_TIMETABLE_H
#define COOPDSM_PHY_SYNC_TIMETABLE_H

/*
 * While data flows, the bursts of version 1 follow each other in a fixed order and at fixed
 * distances. So the last bursts say where the next will be, and on which carrier. Looking there
 * first costs far less than searching, and the control word's CRC tells whether it was right.
 */

#include "phy/findings.h"

typedef struct {
    int heard;       /* bursts in a row that came at about this distance */
    double distance; /* samples from the burst of the sender before it */
    burst_lock lock; /* of its last burst */
} timetable_entry;

typedef struct {
    int senders; /* 0 if nothing is ever expected */
    bool has_last;
    int last;
    timetable_entry entries[COOPDSM_MAX_SENDERS];
} burst_timetable;

/*
 * Takes a head that has been trained on. Returns whether the next is expected at a certain place,
 * and then gives that.
 */
bool timetable_note(burst_timetable* self, const burst_head* head, burst_lock* next);

#endif
