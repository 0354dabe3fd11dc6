/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_ARQ_HELPER_H
#define COOPDSM_MAC_ARQ_HELPER_H

/*
 * A relay's side of ARQ, without the radio: which frames it holds, what it has overheard of the
 * destination, and what it answers when the source gives it a slot.
 */

#include "mac/arq/schedule.h"

typedef struct {
    int index;
    size_t window;
    bool is_open;
    uint32_t session;
    uint32_t source_base; /* in the last message of the source */
    int64_t base;         /* the frames before this are acknowledged. Right in its low 16 bits */
    bool held[MOST_WINDOW];
    bool received[MOST_WINDOW];

    /* The last acknowledgement. */
    bool has_ack;
    int64_t horizon;
    int64_t ack_end; /* it said nothing of the frames from here on */
    bool incomplete;
} arq_helper;

void arq_helper_start(arq_helper* self, const round_timing* timing, int index);

/* Whether a message of the source makes it forget all that it holds. */
bool arq_helper_is_new_transfer(const arq_helper* self, const arq_message* message);
/* Returns the number of the frame at the message's base. */
int64_t arq_helper_hear_source(arq_helper* self, const arq_message* message);
void arq_helper_hear_destination(arq_helper* self, int64_t round, const arq_message* message);

/* Whether a frame is still worth decoding. */
bool arq_helper_wants(const arq_helper* self, int64_t number);

static inline size_t arq_helper_place(const arq_helper* self, int64_t number)
{
    return (size_t)number % self->window;
}

/*
 * After arq_helper_hear_source. Returns whether the relay has a slot in this round. The answer's
 * states begin at frame `base`.
 */
bool arq_helper_answer(const arq_helper* self, int64_t round, const arq_message* request,
                       arq_message* answer, burst_control* control);

#endif
