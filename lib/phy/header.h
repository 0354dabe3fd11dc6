/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_HEADER_H
#define COOPDSM_PHY_HEADER_H

/*
 * A header is two coded words. The identity is the same in every burst of a link, so the link's own
 * nodes use it as pilots, and only strangers decode it. The label changes from burst to burst.
 */

#include "kernels/signal/burst.h"

#include <gr-coopdsm/scheme.h>

enum {
    WORD_CODED_BITS = WORD_STEPS * WORD_RATE,
    LINK_BITS = 8,
    SESSION_BITS = 12,
    SEQUENCE_BITS = 20,
};

typedef struct {
    uint32_t version;
    uint32_t link;
    uint32_t length; /* information bits in a frame */
    uint32_t check;  /* the fingerprint: whole in a node's own identity, 13 bits of it on the air */
} burst_identity;

typedef enum {
    BURST_FRAME = 0,
    BURST_END = 1,       /* no payload; the sequence number is the count of frames sent */
    BURST_CALL = 2,      /* from one user to the other */
    BURST_LAST_CALL = 3, /* the same, from a user that will have no more data */
} burst_kind;

typedef struct {
    burst_kind kind;
    int sender;
    uint32_t session; /* changes when the source restarts */
    uint32_t sequence;
    float error_rate;
} burst_label;

typedef struct {
    float signs[WORD_RATE][WORD_STATES / 2];
    float margins[WORD_STEPS][WORD_STATES];
} word_decoder;

burst_identity burst_identity_of(const coopdsm_scheme* scheme, uint32_t link);
bool burst_identities_match(const burst_identity* a, const burst_identity* b);

void identity_encode(const burst_identity* identity, uint8_t coded[WORD_CODED_BITS]);
/* The label's CRC covers the identity too, so it holds only within one link. */
void label_encode(const burst_identity* identity, const burst_label* label,
                  uint8_t coded[WORD_CODED_BITS]);

/* The LLRs are finite, on any scale. Both return whether the word holds. */
void word_decoder_start(word_decoder* decoder);
bool identity_decode(word_decoder* decoder, const float llrs[WORD_CODED_BITS],
                     burst_identity* identity);
bool label_decode(word_decoder* decoder, const float llrs[WORD_CODED_BITS],
                  const burst_identity* identity, burst_label* label);

#endif
