/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_TURBO_TURBO_SISO_H
#define COOPDSM_CODES_TURBO_TURBO_SISO_H

#include "codes/turbo/turbo_decoder.h"

/* Each call to `decode` runs up to `iterations`. Only options with `feedback` give extrinsics. */
coopdsm_status turbo_siso_init(siso_decoder* siso, arena* memory, const turbo_code* code,
                               const turbo_decoder_options* options, int iterations,
                               bool early_stop);

#endif
