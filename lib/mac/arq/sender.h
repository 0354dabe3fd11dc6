/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_ARQ_SENDER_H
#define COOPDSM_MAC_ARQ_SENDER_H

/*
 * The source's side of ARQ, without the radio: selective repeat over a window of frames. The source
 * plans every round, for the relays too, so no two nodes send at once or send the same frame.
 * sender.c keeps the window up to date, and planner.c plans the rounds.
 */

#include "base/numbers.h"
#include "mac/arq/schedule.h"

/* The ways to send a frame: 0 is the source's own, and each relay has its parity and a copy. */
enum { ACTIONS = 2 * COOPDSM_MAX_SENDERS - 1 };

static inline int action_relay(int action)
{
    return (action + 1) / 2;
}

static inline int action_part(int action)
{
    return action % 2 ? action_relay(action) : 0;
}

typedef struct {
    enum { AWAITED, MISSING, ACKNOWLEDGED } status;
    int64_t phase;      /* a horizon must reach this to say that it is missing */
    int64_t last_round; /* in which the source has sent it */
    int action;         /* the latest */
    bool was_missing;
    uint8_t tries[ACTIONS];
    uint8_t holders; /* a bit for each relay that is known to have it */
    uint8_t lackers; /* and for each that is known not to */
} sent_frame;

typedef enum { SENDING, DELIVERED, TIMED_OUT, SESSION_IN_USE } transfer_state;

typedef struct {
    const round_timing* timing;
    uint32_t session;
    size_t window;
    int64_t patience; /* rounds */

    uint64_t base; /* the frames before this are acknowledged */
    uint64_t sent;
    uint64_t offered;
    bool data_ended;
    sent_frame frames[MOST_WINDOW];

    transfer_state state;
    bool incomplete; /* the destination has said so */
    int64_t stalled; /* rounds without progress */
    int64_t silent;  /* rounds without a burst */
    int ends_sent;
    int64_t last_used;    /* the last round with a frame in it */
    int64_t counted_to;   /* the last that is counted in */
    uint64_t rounds_used; /* until the destination had the frames that are acknowledged */

    float successes[ACTIONS];            /* how often each has brought a missing frame out */
    float coverage[COOPDSM_MAX_SENDERS]; /* how often each relay has had a frame */
    int unanswered;                      /* bursts since the destination was last heard */
    int messenger;                       /* the relay that last passed an acknowledgement on */
    int messenger_silence;               /* bursts since then */
    bool has_used_relays;
} arq_sender;

void arq_sender_start(arq_sender* self, const round_timing* timing, uint32_t session,
                      int64_t patience);

static inline bool arq_sender_has_room(const arq_sender* self)
{
    return self->state == SENDING && self->offered < self->base + self->window &&
           self->offered < self->sent + (uint64_t)self->timing->frames;
}

static inline bool arq_sender_has_finished(const arq_sender* self)
{
    return self->ends_sent == END_REPEATS;
}

static inline sent_frame* arq_sent_frame(arq_sender* self, uint64_t number)
{
    return &self->frames[number % self->window];
}

/* Counts the rounds up to this one that the data has taken. */
static inline void arq_count_rounds(arq_sender* self, int64_t round)
{
    const int64_t last = MIN(round, self->last_used);
    self->rounds_used += (uint64_t)MAX(last - self->counted_to, 0);
    self->counted_to = MAX(self->counted_to, last);
}

/* Takes a message of a relay or the destination, which was sent in this round. */
void arq_sender_hear(arq_sender* self, int64_t round, const arq_message* message);

/* Returns whether the source sends in this round. The states begin at frame `base`. */
bool arq_sender_plan(arq_sender* self, int64_t round, arq_message* message, burst_control* control);

#endif
