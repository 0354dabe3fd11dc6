/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_TURBO_SCHEMES_H
#define COOPDSM_SCHEMES_TURBO_SCHEMES_H

#include "codes/turbo/turbo_decoder.h"
#include "schemes/exit_class.h"

extern const exit_class turbo_stages;
extern const receiver_class turbo_best_receiver;

/* How the scheme's settings ask for its code to be decoded. */
turbo_decoder_options turbo_options_for(const decoder_request* request);

#endif
