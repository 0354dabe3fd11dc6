/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_ROUNDS_H
#define COOPDSM_MAC_ROUNDS_H

/*
 * The times of the pipelined and ARQ protocols, in samples; docs/air-format.md has them as tables.
 * Both work in rounds of one fixed period, so a node that has heard one burst knows its later
 * slots, and never has to answer at once.
 */

#include "phy/format.h"

#include <gr-coopdsm/burst.h>

enum {
    /* Between slots, for the delay through two radios and the clocks' drift. */
    SLOT_GAP = 256,
    /* A sender says so often that its data has ended. */
    END_REPEATS = 4,
    MOST_PIPELINED_FRAMES = 32,
    /* A pipelined relay's map has a code of this size for each frame. */
    ERROR_CODE_BITS = 4,
    MOST_ARQ_FRAMES = 127,
};

typedef struct {
    const coopdsm_scheme* scheme;
    int frames;       /* in a full burst of the source */
    size_t most_data; /* symbols of frames in any burst */
    int64_t guard;
    int64_t gap;
    int64_t period;
    int64_t slots[COOPDSM_MAX_SENDERS]; /* pipelined: where each sender's begins in a round */
    int64_t ack_slot;                   /* ARQ: where the destination's begins */
    int64_t report;                     /* ARQ: a slot for a head with the longest map */
} round_timing;

round_timing round_timing_of(const coopdsm_scheme* scheme, coopdsm_protocol protocol,
                             int64_t guard);
void round_format_start(burst_format* format, const round_timing* timing, coopdsm_protocol protocol,
                        uint32_t link);

/* What an identity of version 1 or 2 says of its link. */
coopdsm_protocol identity_protocol(const burst_identity* identity);
bool identities_differ_in_timing_alone(const burst_identity* a, const burst_identity* b);

/* Of any sender, with any protocol and guard time. */
size_t longest_burst_of_any_protocol(const coopdsm_scheme* scheme);

int64_t round_burst_samples(const round_timing* timing, int words, int part, int frames);

static inline int words_for(int bits)
{
    return (bits + MAP_CRC_BITS + WORD_BITS - 1) / WORD_BITS;
}

#endif
