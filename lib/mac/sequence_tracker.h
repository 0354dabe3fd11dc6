/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_SEQUENCE_TRACKER_H
#define COOPDSM_MAC_SEQUENCE_TRACKER_H

/*
 * Which frames a destination has accounted for. A control word's CRC is short, so a control word
 * moves the tracker only if it is the one expected, a packet's CRC backs it, or another control
 * word does.
 */

#include "phy/header.h"

/* A sender that restarts gets a new session. Echoes of the last few are still known as repeats. */
enum { TRACKED_SESSIONS = 4 };

typedef struct {
    uint32_t session;
    uint64_t next; /* every frame before this is accounted for */
    bool ended;
} tracked_session;

typedef struct {
    int count;
    tracked_session sessions[TRACKED_SESSIONS]; /* the latest first */
    bool has_suspect;
    burst_control suspect; /* the last control word that nothing backed */
} sequence_tracker;

bool tracker_is_repeat(const sequence_tracker* tracker, const burst_control* control);

/* Whether a control word with no intact packet can be believed. If not, it becomes the suspect. */
bool tracker_believes(sequence_tracker* tracker, const burst_control* control);

/*
 * The control word's session, made the latest. `restarted` says whether it is new and not the
 * first.
 */
tracked_session* tracker_open(sequence_tracker* tracker, const burst_control* control,
                              bool* restarted);

/*
 * Widens a control word's or a packet's sequence number of `bits` bits. False if that frame is
 * past.
 */
bool tracker_number(const tracked_session* session, uint32_t sequence, int bits, uint64_t* number);

#endif
