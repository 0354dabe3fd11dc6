/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where each sender's slot lies in a frame; docs/air-format.md has the same as tables. */
#include "mac/station.h"

/* Clocks 40 ppm apart must not make one slot run into the next. */
static int64_t with_gap(int64_t samples)
{
    return samples + SLOT_GAP + samples / 16384;
}

int64_t station_slot(const coopdsm_station* station, int sender)
{
    const burst_format* format = &station->format;
    const int64_t guard = station->options.guard;
    const int64_t first = (int64_t)burst_samples(format, BURST_FRAME, 0);
    if (sender == 0)
        return 0;
    /* Two users call in turn, and "sender 2" is both at once. */
    if (coopdsm_scheme_users(station->scheme) == 2) {
        const int64_t calls =
            MIN(sender, 2) * ((int64_t)burst_samples(format, BURST_CALL, 0) + guard);
        return sender <= 2 ? calls : with_gap(calls + first);
    }
    if (coopdsm_scheme_relays(station->scheme) == 0)
        return with_gap(first);
    int64_t start = first + guard;
    for (int before = 1; before < MIN(sender, sender_count(station->scheme)); before++)
        start = with_gap(start + (int64_t)burst_samples(format, BURST_FRAME, before));
    return start;
}
