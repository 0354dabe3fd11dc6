/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_SIGMF_H
#define COOPDSM_RECORDING_SIGMF_H

/* What SigMF's metadata and collections say. */

#include "recording/dataset.h"

/* How a recording's metadata names its samples. */
typedef struct {
    const char* file; /* in the same folder, or NULL for the usual name */
    int64_t trailing_bytes;
} sigmf_data_name;

/* Fills in all of `set` but its files. */
coopdsm_status sigmf_read_meta(arena* memory, const file_part* meta, dataset* set,
                               sigmf_data_name* data);

/* The names of a collection's recordings, in order, and then NULL. */
coopdsm_status sigmf_read_collection(arena* memory, const file_part* collection,
                                     const char*** names);

#endif
