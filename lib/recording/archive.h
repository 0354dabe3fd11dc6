/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_ARCHIVE_H
#define COOPDSM_RECORDING_ARCHIVE_H

/* The files in a tar archive, which a SigMF archive is. They are read where they lie. */

#include "recording/files.h"

typedef struct archive_member archive_member;
struct archive_member {
    const char* name; /* within the archive */
    file_part part;
    archive_member* next;
};

/* In the order in which they are stored. */
coopdsm_status archive_list(arena* memory, const file_part* archive, archive_member** members);

#endif
