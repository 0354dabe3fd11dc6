/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_H
#define COOPDSM_RECORDING_H

#include <gr-coopdsm/base.h>

/*
 * A SigMF recording is PATH.sigmf-meta, and PATH.sigmf-data with the channels interleaved. A path
 * may be given with either ending, or with none. docs/captures.md lists what else can be read.
 */
#define COOPDSM_MAX_RECORDED_CHANNELS 16

/**
 * Reads SigMF recordings, archives and collections, WAV files and raw samples. Integers are scaled
 * so that full scale is 1.
 */
typedef struct coopdsm_player coopdsm_player;

/** Zero or NULL leaves a field open. Rates and frequencies are in Hz. */
typedef struct {
    /** Recordings with fewer stand side by side. Without this, several recordings are added up. */
    int channels;
    const char* format;       /**< of a raw file, as SigMF names it: cf32, ci16, ci8, cu8, ... */
    double capture_rate;      /**< of a file that does not say */
    double capture_frequency; /**< the same */
    double sample_rate;       /**< to resample to */
    double frequency;         /**< to shift to the centre */
    uint64_t reserved[8];
} coopdsm_player_options;

/** Plays `count` paths together. `options` may be NULL. */
COOPDSM_API coopdsm_status coopdsm_player_open(const char* const* paths, size_t count,
                                               const coopdsm_player_options* options,
                                               coopdsm_player** player);
/** The same for one path and no options. */
COOPDSM_API coopdsm_status coopdsm_player_create(const char* path, coopdsm_player** player);
COOPDSM_API void coopdsm_player_destroy(coopdsm_player* player);

COOPDSM_API int coopdsm_player_channels(const coopdsm_player* player);
/** How many recordings are added up in each channel. */
COOPDSM_API int coopdsm_player_layers(const coopdsm_player* player);
/** Each file that it reads, counted from 0, and then NULL. */
COOPDSM_API const char* coopdsm_player_file(const coopdsm_player* player, size_t index);
/**
 * The same for sentences about options that have no effect, or may be missing. Each starts with the
 * option's name.
 */
COOPDSM_API const char* coopdsm_player_note(const coopdsm_player* player, size_t index);
/** Of the samples that it gives. Both in Hz, and 0 if neither recording nor options say. */
COOPDSM_API double coopdsm_player_sample_rate(const coopdsm_player* player);
COOPDSM_API double coopdsm_player_frequency(const coopdsm_player* player);

/** The time of the next sample, from 0. It jumps where core:global_index shows a gap. */
COOPDSM_API int64_t coopdsm_player_time(const coopdsm_player* player);
/** Reads at most `room` samples a channel, never across a gap. `count` is 0 only at the end. */
COOPDSM_API coopdsm_status coopdsm_player_read(coopdsm_player* player,
                                               coopdsm_complex* const* channels, size_t room,
                                               size_t* count);

/** Writes cf32_le. After every call that succeeds, the two files are a valid recording. */
typedef struct coopdsm_recorder coopdsm_recorder;

/** Replaces a recording that exists. A `frequency` of 0 is left out. */
COOPDSM_API coopdsm_status coopdsm_recorder_create(const char* path, int channels,
                                                   double sample_rate, double frequency,
                                                   coopdsm_recorder** recorder);
COOPDSM_API void coopdsm_recorder_destroy(coopdsm_recorder* recorder);

/** Samples a channel so far. */
COOPDSM_API int64_t coopdsm_recorder_time(const coopdsm_recorder* recorder);
/** NULL for `channels` writes silence. */
COOPDSM_API coopdsm_status coopdsm_recorder_write(coopdsm_recorder* recorder,
                                                  const coopdsm_complex* const* channels,
                                                  size_t count);
/** Annotates the next `count` samples as a burst. */
COOPDSM_API coopdsm_status coopdsm_recorder_mark(coopdsm_recorder* recorder, size_t count);

#endif
