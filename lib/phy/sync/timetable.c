/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/sync/timetable.h"

#include "base/numbers.h"

/* A relay starts on a whole sample, so its distance varies by one, and the mean is the best guess.
 */
static const double JITTER = 1.5;
enum { MEMORY = 8 };

static void note_distance(timetable_entry* entry, double distance)
{
    const bool is_usual = fabs(distance - entry->distance) < JITTER;
    entry->heard = is_usual ? MIN(entry->heard + 1, MEMORY) : 1;
    entry->distance += (distance - entry->distance) / entry->heard;
}

bool timetable_note(burst_timetable* self, const burst_head* head, burst_lock* next)
{
    const int sender = head->control.sender;
    if (self->senders == 0)
        return false;
    timetable_entry* entry = &self->entries[sender];
    const burst_lock* before = &self->entries[self->last].lock;
    if (self->has_last && sender == (self->last + 1) % self->senders)
        note_distance(entry, (double)(head->lock.anchor - before->anchor) + head->lock.offset -
                                 before->offset);
    /* Only a search finds the strongest of several paths. */
    if (head->delay_spread > 0)
        entry->heard = 0;
    entry->lock = head->lock;
    self->has_last = true;
    self->last = sender;

    const timetable_entry* following = &self->entries[(sender + 1) % self->senders];
    const double distance = head->lock.offset + following->distance;
    *next = following->lock;
    next->anchor = head->lock.anchor + llround(distance);
    next->offset = distance - round(distance);
    return following->heard > 1;
}
