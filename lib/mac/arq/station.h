/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_ARQ_STATION_H
#define COOPDSM_MAC_ARQ_STATION_H

/* What the three ARQ roles do alike. Each joins its side of the protocol to the radio. */

#include "mac/arq/schedule.h"
#include "mac/station.h"

/* False for the station's own burst, and for one whose map makes no sense. */
static inline bool arq_read_head(coopdsm_station* station, const burst_control* control,
                                 arq_message* message)
{
    if (control->sender == station_sender(station))
        return false;
    const bool is_sound = arq_message_read(control, arq_window(&station->timing), message);
    station->counts.heard += is_sound;
    station->counts.damaged += !is_sound;
    return is_sound;
}

/* When the round began in which the last burst was heard. */
static inline int64_t arq_round_start(const coopdsm_station* station, const arq_message* message)
{
    return station_heard_at(station, NULL) -
           round_offset(&station->timing, &station_head(station)->control, message);
}

/* The earliest time at which a burst that is made now can leave. */
static inline int64_t arq_soonest(const coopdsm_station* station)
{
    return MAX(station_now(station) + station->timing.guard, station->earliest);
}

/*
 * Whether a burst for this time is to be made now, which is at least the guard time and 1 / `parts`
 * of a period before. That leaves room for a slow decoder and for the operating system's pauses.
 */
static inline bool arq_is_due(const coopdsm_station* station, int64_t time, int parts)
{
    const round_timing* timing = &station->timing;
    return time - station_now(station) - station_lag(station) <=
           MAX(timing->guard + 4 * (int64_t)RECEIVER_BLOCK, timing->period / parts);
}

/* The frames of a burst's payload, one after the other. */
typedef struct {
    arq_message message;
    size_t position; /* in its states */
    int index;       /* in its payload */
} frame_cursor;

/* Moves on to the next frame, from position and index -1. False after the last. */
static inline bool cursor_next(frame_cursor* cursor)
{
    while (++cursor->position < cursor->message.known)
        if (cursor->message.states[cursor->position] == FRAME_CARRIED) {
            cursor->index++;
            return true;
        }
    return false;
}

static inline void cursor_rewind(frame_cursor* cursor)
{
    cursor->position = SIZE_MAX;
    cursor->index = -1;
}

#endif
