/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_INTERLEAVER_INTERLEAVER_H
#define COOPDSM_CODES_INTERLEAVER_INTERLEAVER_H

/* The permutation that a value of the setting `interleaver` stands for. */

#include "codes/interleaver/design.h"

#include <gr-coopdsm/interleaver.h>

typedef struct {
    const char* kind; /* as for coopdsm_interleaver_build */
    interleaver_rules rules;
} interleaver_request;

coopdsm_status interleaver_build(const interleaver_request* request, uint32_t* permutation);

#endif
