/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_TRACK_H
#define COOPDSM_RECORDING_TRACK_H

/* One recording in time: the files that it is split over, at the link's rate and frequency. */

#include "recording/dataset.h"

#include <gr-coopdsm/rate_converter.h>

enum { TRACK_CHUNK = 4096 };

typedef struct {
    /* Set before track_start. The parts follow each other, and their `index` says by how much. */
    dataset* first;
    dataset* last;
    int64_t delay;     /* of the first part, in its own samples */
    int first_channel; /* among the player's */

    double step;                       /* its samples for each of the link's */
    double frequency;                  /* the link's, or NaN */
    coopdsm_rate_converter* converter; /* NULL if the step is 1 */
    dataset_reader* reader;
    bool ended;

    /* As it was recorded. */
    coopdsm_complex* raw[COOPDSM_MAX_RECORDED_CHANNELS];
    int64_t raw_time;
    size_t raw_count;
    size_t raw_used;
    int64_t converted_until; /* the time after the last sample that the converter has had */

    /* What is ready: samples[channel][used] to [count], of which the first has this time. */
    coopdsm_complex* samples[COOPDSM_MAX_RECORDED_CHANNELS];
    int64_t time;
    size_t used;
    size_t count;
} track;

/* Whether a dataset that is tuned to `tuned` holds the frequency. Either may be NaN. */
bool dataset_reaches(const dataset* set, double tuned, double frequency);

/* A `sample_rate` of 0 and a `frequency` of NaN leave those as they are. */
coopdsm_status track_start(track* self, arena* memory, double sample_rate, double frequency);
void track_release(track* self);

/* Makes some samples ready, unless there are some. With none ready after that, it has ended. */
coopdsm_status track_fill(track* self);

#endif
