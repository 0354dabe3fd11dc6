/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_SEQUENCE_TRACKER_H
#define COOPDSM_MAC_SEQUENCE_TRACKER_H

/*
 * Which frames a destination has accounted for. A label's CRC is short, so a label moves the ledger
 * only if it is the one expected, a packet's CRC backs it, or another label does.
 */

#include "phy/header.h"

/* A sender that restarts gets a new session. Echoes of the last few are still known as repeats. */
enum { LEDGER_SESSIONS = 4 };

typedef struct {
    uint32_t session;
    uint64_t next; /* every frame before this is accounted for */
    bool ended;
} ledger_session;

typedef struct {
    int count;
    ledger_session sessions[LEDGER_SESSIONS]; /* the latest first */
    bool has_suspect;
    burst_label suspect; /* the last label that nothing backed */
} frame_ledger;

bool ledger_is_repeat(const frame_ledger* ledger, const burst_label* label);

/* Whether a label with no intact packet can be believed. If not, it becomes the suspect. */
bool ledger_believes(frame_ledger* ledger, const burst_label* label);

/* The label's session, made the latest. `restarted` says whether it is new and not the first. */
ledger_session* ledger_open(frame_ledger* ledger, const burst_label* label, bool* restarted);

/* Widens a label's or a packet's sequence number of `bits` bits. False if that frame is past. */
bool ledger_number(const ledger_session* session, uint32_t sequence, int bits, uint64_t* number);

#endif
