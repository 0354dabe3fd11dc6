/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_BURST_RECEIVER_H
#define COOPDSM_PHY_BURST_RECEIVER_H

/* Samples to labels and observations. Feed the intake a block at a time, and poll until NOTHING. */

#include "phy/acquire.h"
#include "phy/payload.h"
#include "phy/pilots.h"
#include "phy/search.h"

typedef enum {
    HEARD_NOTHING,
    HEARD_HEAD,     /* its payload is passed over unless burst_receiver_accept is called now */
    HEARD_PAYLOAD,  /* the slot that was given to burst_receiver_accept is filled */
    HEARD_STRANGER, /* another link, or other settings: see `stranger` */
    HEARD_DAMAGED,  /* this link's identity, but no label */
} burst_event;

/* Room for one received burst. */
typedef struct {
    coopdsm_complex* symbols[COOPDSM_MAX_NR];
    coopdsm_complex* channel;
    coopdsm_observation observation;
} burst_slot;

typedef struct {
    const burst_format* format;
    burst_intake intake;
    burst_search search;
    burst_acquirer acquirer;
    head_reader head_reader;
    payload_reader payload;
    pilot_estimator pilots;

    enum { SEARCHING, AWAITING_SECOND_HEAD, READING } state;
    burst_slot* slot;

    /* The latest burst. */
    burst_head head;
    burst_layout layout;
    bool has_second_head; /* both users' heads arrived, and `head` is the first user's */
    burst_head second_head;
    burst_identity stranger;
} burst_receiver;

/* `kind` is the kind of burst whose payload may be accepted. */
void burst_receiver_start(burst_receiver* receiver, arena* memory, const burst_format* format,
                          burst_kind kind, int antennas);
void burst_slot_start(burst_slot* slot, arena* memory, const burst_receiver* receiver,
                      burst_kind kind, int sender);

burst_event burst_receiver_poll(burst_receiver* receiver);
void burst_receiver_accept(burst_receiver* receiver, burst_slot* slot);

/* After this many samples of silence, every head before them has been heard. */
enum { RECEIVER_LAG = SEARCH_WINDOW + 2 * HEAD_SYMBOLS + 2 * INTAKE_BLOCK };

#endif
