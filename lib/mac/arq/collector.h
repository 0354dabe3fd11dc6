/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_ARQ_COLLECTOR_H
#define COOPDSM_MAC_ARQ_COLLECTOR_H

/*
 * The destination's side of ARQ, without the radio: which frames of which session it has, what it
 * acknowledges, and what it delivers. Its own numbers for frames are right in their low 16 bits,
 * and the first packet gives the rest.
 */

#include "mac/arq/schedule.h"

/* Late bursts of the sessions before must not open them again. */
enum { PAST_SESSIONS = 4 };

/* A frame, or a run of frames that will never come. */
typedef struct {
    uint32_t session;
    uint64_t number; /* the source's */
    uint64_t count;
    bool is_lost;
    uint64_t own_number;
} arq_delivery;

typedef struct {
    size_t window;
    int64_t patience; /* rounds */

    bool is_open;
    uint32_t session;
    int64_t last_heard; /* a round */
    uint64_t next;      /* to deliver */
    uint64_t end;       /* the frames before this are known to exist */
    bool received[MOST_WINDOW];
    bool has_offset;
    uint64_t offset;   /* from its own numbers to the source's */
    uint64_t reported; /* the source's number of the first frame that is not accounted for */
    bool has_last;     /* the packet that ends the data, which is frame `last` */
    uint64_t last;
    bool incomplete;

    arq_delivery abandoned; /* what the session before left missing */
    uint32_t past[PAST_SESSIONS];
    int64_t forgotten_at[PAST_SESSIONS]; /* a round */
    uint64_t opened;                     /* sessions */
    uint64_t ends;                       /* those of them that came to their end */
    uint64_t failures;                   /* and those that did not */
} arq_collector;

void arq_collector_start(arq_collector* self, const round_timing* timing, int64_t patience);

/*
 * Takes a message of the source or a relay. Returns whether it is of the session that is open now,
 * and then gives the number of the frame at its base, which is not below 0.
 */
bool arq_collector_hear(arq_collector* self, int64_t round, const arq_message* message,
                        uint64_t* first);

bool arq_collector_wants(const arq_collector* self, uint64_t number);
/* Returns whether the packet is that frame's. It is NULL if its format is a later release's. */
bool arq_collector_take(arq_collector* self, uint64_t number, const coopdsm_packet* packet);

/* Gives up on a session whose source has fallen silent. */
void arq_collector_wait(arq_collector* self, int64_t round);
void arq_collector_close(arq_collector* self);

/* Returns whether there is something. Call it until there is not, before anything else. */
bool arq_collector_deliver(arq_collector* self, arq_delivery* delivery);

/* Returns whether the destination sends in this round. */
bool arq_collector_acknowledge(const arq_collector* self, int64_t round, int64_t horizon,
                               burst_control* control);

#endif
