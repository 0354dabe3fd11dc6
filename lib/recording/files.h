/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_FILES_H
#define COOPDSM_RECORDING_FILES_H

/* Names, and parts of files. */

#include "base/arena.h"

#include <stdio.h>

enum { PATH_SIZE = 4096 };

/* A whole file, or a member of an archive. */
typedef struct {
    const char* path; /* to open */
    const char* name; /* for messages */
    int64_t start;
    int64_t bytes; /* -1 for a pipe or a device, which is read to its end */
} file_part;

/* Keeps a copy of the path. It is not opened, since a pipe can be opened only once. */
coopdsm_status file_part_of(arena* memory, const char* path, file_part* part);
/* Leaves `*file` at the start of the part. */
coopdsm_status file_part_open(const file_part* part, FILE** file);

/* Records errno as the reason. */
coopdsm_status file_error(const char* name);

/* In any letter case. */
bool ends_with(const char* text, const char* ending);
/* Where the name starts, after the folders. */
const char* leaf_of(const char* path);
/* The first `length` bytes of `text`, and then `ending`. NULL without memory. */
char* joined(arena* memory, const char* text, size_t length, const char* ending);

/* The length of a recording's path without .sigmf-meta or .sigmf-data. */
size_t sigmf_stem(const char* path);

/* `size` bytes, the least significant first. */
uint64_t little_endian(const uint8_t* bytes, size_t size);

#endif
