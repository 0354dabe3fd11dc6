/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_SLICER_H
#define COOPDSM_CODES_SLICER_H

/* The decoder of no code: each bit is the sign of its LLR. */

#include "base/arena.h"
#include "codes/siso.h"

coopdsm_status slicer_init(siso_decoder* siso, arena* memory, size_t count);

#endif
