/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_WAV_H
#define COOPDSM_RECORDING_WAV_H

/* I and Q as the pairs of channels of a WAV or RF64 file. */

#include "recording/dataset.h"

bool wav_is(const file_part* file);
/* Fills in `set`. */
coopdsm_status wav_read(const file_part* file, dataset* set);

#endif
