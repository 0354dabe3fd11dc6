/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_DATASET_H
#define COOPDSM_RECORDING_DATASET_H

/* One file of samples, whatever described it, and the reading of it. */

#include "recording/files.h"
#include "recording/sample_type.h"

#include <gr-coopdsm/recording.h>

/*
 * Longer gaps are cut to this, which is years at any rate, so that times can be scaled and added.
 */
static const int64_t LATEST_TIME = (int64_t)1 << 48;

/*
 * Samples that follow each other at one frequency, and the bytes before them that are not samples.
 */
typedef struct {
    int64_t sample; /* the first, counted in the file */
    int64_t time;   /* the same with the gaps before it */
    int64_t header_bytes;
    double frequency; /* NaN if it is not known */
} dataset_run;

typedef struct dataset dataset;
struct dataset {
    const char* typed;     /* the path that led to it */
    const char* meta_path; /* NULL unless its description is a file of its own */
    file_part data;
    sample_type type;
    int channels;
    bool is_raw;
    bool null_rate; /* its metadata has the field, with no value */
    bool null_frequency;
    double sample_rate; /* 0 if it is not known */
    int64_t index;      /* of its first sample in a longer stream; -1 if it does not say */
    size_t run_count;   /* 1 or more, and the first starts at sample 0 */
    dataset_run* runs;
    dataset* next;
};

/* With one run, one channel, and nothing known. NULL without memory. */
dataset* dataset_new(arena* memory);
/* Its samples and gaps, or LATEST_TIME for a pipe. */
int64_t dataset_duration(const dataset* set);

enum { READ_VALUES = 1 << 15 /* of I or Q */ };

typedef struct {
    const dataset* set;
    FILE* file;
    int64_t bytes_left;
    int64_t sample;
    int64_t time; /* of the next sample */
    size_t run;
    _Alignas(64) uint8_t bytes[READ_VALUES * sizeof(double)];
    _Alignas(64) float values[READ_VALUES];
} dataset_reader;

/* Closes what it had open. */
coopdsm_status dataset_open(dataset_reader* reader, const dataset* set);
void dataset_close(dataset_reader* reader);
/* Never across the end of a run. `count` is 0 only at the end. */
coopdsm_status dataset_read(dataset_reader* reader, coopdsm_complex* const* channels, size_t room,
                            size_t* count);

#endif
