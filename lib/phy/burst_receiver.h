/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_BURST_RECEIVER_H
#define COOPDSM_PHY_BURST_RECEIVER_H

/*
 * Samples to heads and observations, one burst at a time. Give it samples, and poll until it has
 * heard nothing. Positions count the samples that it has taken.
 */

#include "base/arena.h"
#include "phy/burst_slot.h"
#include "phy/findings.h"

typedef enum {
    HEARD_NOTHING,
    HEARD_HEAD,     /* its payload is passed over unless burst_receiver_accept is called now */
    HEARD_PAYLOAD,  /* the slot that was given to burst_receiver_accept is filled */
    HEARD_STRANGER, /* another link, or other settings: see burst_receiver_stranger */
    HEARD_DAMAGED,  /* this link's identity, but no control word, or a bad map */
} burst_event;

enum {
    /* It works whenever its position reaches a multiple of this. */
    RECEIVER_BLOCK = 256,
    /* After this many samples of silence, every head before them has been heard. */
    RECEIVER_LAG = 2816,
    /* A payload is heard at most this many samples after the end of its burst. */
    RECEIVER_DELAY = 2 * RECEIVER_BLOCK + 128,
};

typedef struct burst_receiver burst_receiver;

/* `kind` is the kind of burst whose payload may be accepted. Ask arena_status afterwards. */
burst_receiver* burst_receiver_create(arena* memory, const burst_format* format, burst_kind kind,
                                      int antennas);
/*
 * Has it look first where the burst of the next of so many senders should be. Any other burst is
 * then heard late, so this is for a node that answers none.
 */
void burst_receiver_keep_timetable(burst_receiver* receiver, int senders);
void burst_slot_start(burst_slot* slot, arena* memory, const burst_receiver* receiver,
                      burst_kind kind, int sender);

/* Takes samples from `offset` on, up to the end of a block. NULL stands for silence. */
size_t burst_receiver_take(burst_receiver* receiver, const coopdsm_complex* const* antennas,
                           size_t offset, size_t count);
int64_t burst_receiver_position(const burst_receiver* receiver);

burst_event burst_receiver_poll(burst_receiver* receiver);
void burst_receiver_accept(burst_receiver* receiver, burst_slot* slot);
/* False while it reads a map, and from burst_receiver_accept until HEARD_PAYLOAD. */
bool burst_receiver_is_searching(const burst_receiver* receiver);

/* Of the latest burst. The second head is NULL unless both users' heads arrived. */
const burst_head* burst_receiver_head(const burst_receiver* receiver);
const burst_head* burst_receiver_second_head(const burst_receiver* receiver);
const burst_identity* burst_receiver_stranger(const burst_receiver* receiver);

const band_survey* burst_receiver_survey(const burst_receiver* receiver);

#endif
