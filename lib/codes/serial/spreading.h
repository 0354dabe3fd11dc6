/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_SERIAL_SPREADING_H
#define COOPDSM_CODES_SERIAL_SPREADING_H

/*
 * The interleaver between an outer code and a recursive inner one. One wrong input of the inner
 * code changes all that follows, but two close together make a short error event, and so does one
 * at either end of the frame. So the bits of each light outer codeword are put far apart, and the
 * ends go to bits that are in none. It is part of the on-air format.
 */

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t info_bits;
    const uint8_t* copies; /* of each information bit in the first part */
    size_t reach;          /* bits this many trellis steps apart may be in one light word */
    /* If not 0, two bits that are sent once may be a whole word at any small multiple of this. */
    size_t period;
} spreading_rules;

/* `list` holds mother indices of an outer_code. Writes the order in which to send them. */
void spread_interleaver(const spreading_rules* rules, const uint32_t* list, size_t length,
                        uint64_t seed, uint32_t* order);

#endif
