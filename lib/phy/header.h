/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_HEADER_H
#define COOPDSM_PHY_HEADER_H

/*
 * A header is two coded words. The identity is the same in every burst of a link, so the link's own
 * nodes use it as pilots, and only strangers decode it. The control word changes from burst to
 * burst. In version 2 up to three more headers follow, whose second words are the burst's map: what
 * the protocol has to say of single frames.
 */

#include "kernels/signal/burst.h"
#include "phy/version.h"

#include <gr-coopdsm/scheme.h>

enum {
    WORD_CODED_BITS = WORD_STEPS * WORD_RATE,
    LINK_BITS = 8,
};

typedef struct {
    uint32_t version;
    uint32_t link;
    uint32_t length; /* information bits in a frame */
    uint32_t check;  /* the fingerprint: whole in a node's own identity, 13 bits of it on the air */
} burst_identity;

typedef struct {
    burst_kind kind;
    int sender;
    uint32_t session; /* changes when the source restarts */
    uint32_t sequence;
    float error_rate;
    int frames; /* in the payload. Version 1 always has one */
    int words;
    uint8_t map[MOST_MAP_BITS]; /* unpacked; map_bits(words) of them are sent */
} burst_control;

typedef struct {
    float signs[WORD_RATE][WORD_STATES / 2];
    float margins[WORD_STEPS][WORD_STATES];
} word_decoder;

burst_identity burst_identity_of(const burst_version* version, const coopdsm_scheme* scheme,
                                 uint32_t link);
bool burst_identities_match(const burst_identity* a, const burst_identity* b);

void identity_encode(const burst_identity* identity, uint8_t coded[WORD_CODED_BITS]);
/* The control word's CRC covers the identity too, so it holds only within one link. */
void control_encode(const burst_version* version, const burst_identity* identity,
                    const burst_control* control, uint8_t coded[WORD_CODED_BITS]);

/* The map's words end in a CRC of the control word and the map. */
void map_to_words(const burst_version* version, const burst_identity* identity,
                  const burst_control* control, uint64_t words[MOST_MAP_WORDS]);
/* Returns whether that holds. */
bool map_from_words(const burst_version* version, const burst_identity* identity,
                    const uint64_t words[MOST_MAP_WORDS], burst_control* control);

void word_encode(uint64_t word, uint8_t coded[WORD_CODED_BITS]);
/* The likeliest word. `match` is its correlation with the LLRs, which is 1 at most. */
uint64_t word_decode(word_decoder* decoder, const float llrs[WORD_CODED_BITS], float* match);

/* The LLRs are finite, on any scale. Both return whether the word holds. */
void word_decoder_start(word_decoder* decoder);
bool identity_decode(word_decoder* decoder, const float llrs[WORD_CODED_BITS],
                     burst_identity* identity);
bool control_decode(word_decoder* decoder, const float llrs[WORD_CODED_BITS],
                    const burst_version* version, const burst_identity* identity,
                    burst_control* control);

#endif
