/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/sequence_tracker.h"

#include <string.h>

enum {
    /* Labels further back may also be far ahead, after a long outage. Their packet decides. */
    RECENT_FRAMES = 4096,
    SUSPECT_REACH = 64,
};

static uint32_t distance(uint64_t from, uint64_t to)
{
    return (uint32_t)((to - from) % (1u << SEQUENCE_BITS));
}

static int find(const frame_ledger* ledger, uint32_t session)
{
    int place = 0;
    while (place < ledger->count && ledger->sessions[place].session != session)
        place++;
    return place;
}

bool ledger_is_repeat(const frame_ledger* ledger, const burst_label* label)
{
    const int place = find(ledger, label->session);
    if (place == ledger->count)
        return false;
    const uint32_t behind = distance(label->sequence, ledger->sessions[place].next);
    return behind > 0 && behind <= RECENT_FRAMES && behind <= ledger->sessions[place].next;
}

bool ledger_believes(frame_ledger* ledger, const burst_label* label)
{
    const int place = find(ledger, label->session);
    const bool expected = place < ledger->count
                              ? distance(ledger->sessions[place].next, label->sequence) == 0
                              : ledger->count == 0 && label->sequence == 0;
    const bool backed = ledger->has_suspect && ledger->suspect.session == label->session &&
                        distance(ledger->suspect.sequence, label->sequence) <= SUSPECT_REACH;
    ledger->has_suspect = true;
    ledger->suspect = *label;
    return expected || backed;
}

ledger_session* ledger_open(frame_ledger* ledger, const burst_label* label, bool* restarted)
{
    int place = find(ledger, label->session);
    const bool known = place < ledger->count;
    *restarted = !known && ledger->count > 0;
    const ledger_session opened =
        known ? ledger->sessions[place] : (ledger_session){.session = label->session};
    if (!known && ledger->count < LEDGER_SESSIONS)
        ledger->count++;
    else if (!known)
        place--;
    memmove(ledger->sessions + 1, ledger->sessions, (size_t)place * sizeof opened);
    ledger->sessions[0] = opened;
    ledger->has_suspect = false;
    return ledger->sessions;
}

bool ledger_number(const ledger_session* session, uint32_t sequence, int bits, uint64_t* number)
{
    const uint64_t range = (uint64_t)1 << bits;
    const uint64_t ahead = (sequence - session->next) % range;
    *number = session->next + ahead;
    /* It is past if it is nearer that way, and the session has come so far. */
    return ahead < range / 2 || range - ahead > session->next;
}
