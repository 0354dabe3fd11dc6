/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_SIGMF_H
#define COOPDSM_RECORDING_SIGMF_H

/* What a SigMF recording's metadata says about its samples. */

#include "base/arena.h"
#include "recording/json.h"

#include <gr-coopdsm/recording.h>

enum { SIGMF_PATH = 4096, SIGMF_MOST_BREAKS = 65536 };

typedef struct {
    char kind; /* 'f', 'i' or 'u' */
    int bytes; /* of I or Q */
    bool big_endian;
} sample_type;

/* The start of a capture that follows a gap in time, or bytes that are not samples. */
typedef struct {
    int64_t sample;
    int64_t time;
    int64_t header_bytes;
} sigmf_break;

typedef struct {
    sample_type type;
    int channels;
    double sample_rate;
    double frequency;
    int64_t trailing_bytes;
    char dataset[JSON_TEXT]; /* the data file's name, if it is not the usual one */
    size_t break_count;
    sigmf_break breaks[SIGMF_MOST_BREAKS];
} sigmf_meta;

/* `meta` starts zeroed. `name` is for messages. */
coopdsm_status sigmf_read_meta(FILE* file, const char* name, sigmf_meta* meta);

/* `ending` is "meta" or "data". */
coopdsm_status sigmf_path(const char* path, const char* ending, char result[SIGMF_PATH]);
/* Records errno as the reason. */
coopdsm_status sigmf_file_error(const char* name);

#endif
