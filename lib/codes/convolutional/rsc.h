/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_CONVOLUTIONAL_RSC_H
#define COOPDSM_CODES_CONVOLUTIONAL_RSC_H

/*
 * Recursive systematic convolutional codes: the parity is the input times forward(D) / feedback(D).
 */

#include "base/error.h"
#include "kernels/trellis/rsc_trellis.h"

static const rsc_code RSC_DEFAULT = {2, 07, 05};

/* Reads `count` octal numbers with commas between them. `form` describes them in the error. */
coopdsm_status polynomials_parse(const char* text, int count, const char* form, unsigned* values);

/* From "FEEDBACK,FORWARD". */
coopdsm_status rsc_parse(const char* text, rsc_code* code);

/* Encodes eight bits a look-up. */
typedef struct {
    rsc_code code;
    /* By linearity, the state's part and the input's are looked up apart: parity << 8 | state. */
    uint16_t from_state[RSC_MAX_STATES];
    uint16_t from_input[256];
} rsc_encoder;

void rsc_encoder_init(rsc_encoder* encoder, rsc_code code);

/* Starts in state 0, and returns the last state. */
unsigned rsc_encode(const rsc_encoder* encoder, const uint8_t* bits, size_t count, uint8_t* parity);

/* Writes the (input, parity) pairs that lead from `state` to 0: 2 * memory bits. */
void rsc_terminate(rsc_code code, unsigned state, uint8_t* tail);

#endif
