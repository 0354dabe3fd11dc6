/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_ARQ_MESSAGE_H
#define COOPDSM_MAC_ARQ_MESSAGE_H

/*
 * What an ARQ burst says in its control word and map; docs/air-format.md has the bits. Each gives
 * a state for every frame of the window, from the first that has not been acknowledged.
 */

#include "mac/rounds.h"

enum {
    MOST_WINDOW = 1024,
    /* An age of this says that the burst tells of no missing frame. */
    NO_AGE = 31,
};

typedef enum {
    FRAME_OTHER,     /* not in this burst; at a relay not held; at the destination missing */
    FRAME_CARRIED,   /* the payload has it */
    FRAME_REQUESTED, /* from the source: the serving relay is to send it in this round */
    FRAME_HELD = FRAME_REQUESTED, /* from a relay: it has decoded it */
    FRAME_RECEIVED,               /* by the destination */
} frame_state;

typedef struct {
    burst_kind kind;
    int sender;
    uint32_t session;
    uint32_t base; /* the low bits of the number of the frame that states[0] is for */

    /* From the source. */
    int server;      /* the relay that has a slot for frames, or 0 */
    bool wants_copy; /* of the source's part from it, in place of its parity */
    unsigned polled; /* a bit for each other relay that has a slot, for a report alone */
    bool wants_ack;  /* from the relays, since it does not hear the destination */

    /* From a relay. */
    int later;    /* slots for reports between its own and the destination's */
    bool reports; /* the states say more than which frames are carried */

    /* From the destination, and from a relay that passes it on. */
    int age;         /* see horizon_of */
    bool incomplete; /* it has joined late, and lacks frames that the source no longer has */

    size_t known; /* states. Nothing is said of later frames, for which the map had no room */
    uint8_t states[MOST_WINDOW];
} arq_message;

/*
 * Time is counted in phases: 2 r is the source's burst in round r, and 2 r + 1 are the relays'. A
 * frame that a message calls missing was so after every burst up to this phase had been decoded.
 */
static inline int64_t horizon_of(const arq_message* message, int64_t round)
{
    return 2 * round + 1 - message->age;
}

static inline int age_of(int64_t horizon, int64_t round)
{
    const int64_t age = 2 * round + 1 - horizon;
    return age >= 0 && age < NO_AGE ? (int)age : NO_AGE;
}

/* How far a message's base lies ahead of a frame, or behind it if negative. */
static inline int base_offset(const arq_message* message, uint64_t number)
{
    return (int16_t)(uint16_t)(message->base - (uint32_t)number);
}

/* Frames that may be unacknowledged at once. A power of two. */
size_t arq_window(const round_timing* timing);

/* Writes the shortest map that holds the message, and lowers `known` if none does. */
void arq_message_write(arq_message* message, burst_control* control);
/* False if the map makes no sense, or disagrees with the control word. */
bool arq_message_read(const burst_control* control, size_t window, arq_message* message);

#endif
