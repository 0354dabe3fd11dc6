/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_CAPTURE_H
#define COOPDSM_RECORDING_CAPTURE_H

/* From a path that a user typed to the datasets that it stands for. */

#include "recording/dataset.h"

typedef struct {
    const char* typed;
    dataset* first;
    bool side_by_side; /* they are a collection's, and so the channels of one recording */
} capture;

/* `format` is that of a raw file, or NULL. An error's message starts with the path. */
coopdsm_status capture_find(arena* memory, const char* path, const sample_type* format,
                            capture* found);

#endif
