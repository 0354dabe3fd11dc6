/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_FAMILIES_TURBO_DECODING_H
#define COOPDSM_SCHEMES_FAMILIES_TURBO_DECODING_H

/* What the files of the turbo family have in common. */

#include "codes/turbo/turbo_decoder.h"
#include "schemes/receivers/exit_class.h"

extern const batch_decoder_class turbo_batch_decoder;
extern const exit_class turbo_stages;

coopdsm_status turbo_siso_for(siso_decoder* siso, arena* memory, const decoder_request* request);
plan_function turbo_plan_best;

/* How the scheme's settings ask for its code to be decoded. */
turbo_decoder_options turbo_options_for(const decoder_request* request);

/* Each relay has one component, and the source has those before them. */
static inline int turbo_source_components(const coopdsm_scheme* scheme)
{
    return ((const turbo_code*)scheme->code)->design.components - scheme->relays;
}

#endif
