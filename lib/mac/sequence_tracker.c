/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/sequence_tracker.h"

#include <string.h>

enum {
    /*
     * Control words further back may also be far ahead, after a long outage. Their packet decides.
     */
    RECENT_FRAMES = 4096,
    SUSPECT_REACH = 64,
};

static uint32_t distance(uint64_t from, uint64_t to)
{
    return (uint32_t)((to - from) % (1u << SEQUENCE_BITS));
}

static int find(const sequence_tracker* tracker, uint32_t session)
{
    int place = 0;
    while (place < tracker->count && tracker->sessions[place].session != session)
        place++;
    return place;
}

bool tracker_is_repeat(const sequence_tracker* tracker, const burst_control* control)
{
    const int place = find(tracker, control->session);
    if (place == tracker->count)
        return false;
    const uint32_t behind = distance(control->sequence, tracker->sessions[place].next);
    return behind > 0 && behind <= RECENT_FRAMES && behind <= tracker->sessions[place].next;
}

bool tracker_believes(sequence_tracker* tracker, const burst_control* control)
{
    const int place = find(tracker, control->session);
    const bool expected = place < tracker->count
                              ? distance(tracker->sessions[place].next, control->sequence) == 0
                              : tracker->count == 0 && control->sequence == 0;
    const bool backed = tracker->has_suspect && tracker->suspect.session == control->session &&
                        distance(tracker->suspect.sequence, control->sequence) <= SUSPECT_REACH;
    tracker->has_suspect = true;
    tracker->suspect = *control;
    return expected || backed;
}

tracked_session* tracker_open(sequence_tracker* tracker, const burst_control* control,
                              bool* restarted)
{
    int place = find(tracker, control->session);
    const bool known = place < tracker->count;
    *restarted = !known && tracker->count > 0;
    const tracked_session opened =
        known ? tracker->sessions[place] : (tracked_session){.session = control->session};
    if (!known && tracker->count < TRACKED_SESSIONS)
        tracker->count++;
    else if (!known)
        place--;
    memmove(tracker->sessions + 1, tracker->sessions, (size_t)place * sizeof opened);
    tracker->sessions[0] = opened;
    tracker->has_suspect = false;
    return tracker->sessions;
}

bool tracker_number(const tracked_session* session, uint32_t sequence, int bits, uint64_t* number)
{
    const uint64_t range = (uint64_t)1 << bits;
    const uint64_t ahead = (sequence - session->next) % range;
    *number = session->next + ahead;
    /* It is past if it is nearer that way, and the session has come so far. */
    return ahead < range / 2 || range - ahead > session->next;
}
