/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_NODES_HARQ_RECEIVER_H
#define COOPDSM_NODES_HARQ_RECEIVER_H

/*
 * A receiver that takes the copies of many frames in any order. It tries to decode a frame
 * whenever a copy arrives, and keeps what it has of the frames that fail.
 */

#include "nodes/frame_receiver.h"

/* All copies of one sender's part of a frame. The strongest is kept as samples. */
typedef struct {
    int copies;
    coopdsm_complex* antennas[COOPDSM_MAX_NR];
    coopdsm_complex* channel;
    coopdsm_observation observation;
    float snr_db;
    float* own;    /* its soft values, as last detected */
    float* others; /* the sum of those of the other copies */
} held_part;

typedef struct {
    bool is_used;
    bool was_brief; /* its last attempt */
    uint64_t number;
    held_part parts[COOPDSM_MAX_SENDERS];
} held_frame;

typedef struct {
    frame_receiver receiver;
    bool combines;
    size_t capacity;
    held_frame* frames;
    float* latest[COOPDSM_MAX_SENDERS];
    float* sum;
} harq_receiver;

/* For a relay or destination that passes over a second copy of a part. It holds so many frames. */
coopdsm_status harq_receiver_init(harq_receiver* self, arena* memory, const coopdsm_scheme* scheme,
                                  coopdsm_role role, size_t capacity);
/* For one that combines all copies. It holds up to `most` frames, as far as they fit its memory. */
coopdsm_status harq_receiver_init_combining(harq_receiver* self, arena* memory,
                                            const coopdsm_scheme* scheme, coopdsm_role role,
                                            size_t most);
void harq_receiver_release(harq_receiver* self);

/* Decodes a copy by itself, and keeps nothing. The reception's payload lasts until the next call.
 */
void harq_try(harq_receiver* self, int part, const coopdsm_observation* copy,
              coopdsm_reception* reception);

/*
 * The same with all that it holds of the frame. The reception has the SNR of this copy alone. A
 * frame that fails costs a receiver that iterates most, and `is_brief` makes it give up early.
 */
void harq_add(harq_receiver* self, uint64_t number, int part, const coopdsm_observation* copy,
              bool is_brief, coopdsm_reception* reception);

/* Decodes a frame in full if its last attempt was brief, and returns whether it was. */
bool harq_catch_up(harq_receiver* self, uint64_t number, coopdsm_reception* reception);

void harq_forget_before(harq_receiver* self, uint64_t number);

#endif
