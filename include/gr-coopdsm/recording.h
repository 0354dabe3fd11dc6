/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_H
#define COOPDSM_RECORDING_H

#include <gr-coopdsm/base.h>

/**
 * @file
 * Reads and writes recordings of samples.
 *
 * A SigMF recording is PATH.sigmf-meta, and PATH.sigmf-data with the channels interleaved. A path
 * may be given with either ending, or with none. docs/formats.md lists what else can be read.
 */

/** The most channels in a recording. */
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
    uint64_t reserved[8];     /**< Must be zero. */
} coopdsm_player_options;

/**
 * Opens recordings to play them together.
 * @param paths The recordings.
 * @param count How many there are.
 * @param options How to read and convert them. May be NULL.
 * @param[out] player The new player.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_player_open(const char* const* paths, size_t count,
                                               const coopdsm_player_options* options,
                                               coopdsm_player** player);

/**
 * Opens one recording, with no options.
 * @param path The recording.
 * @param[out] player The new player.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_player_create(const char* path, coopdsm_player** player);

/** @param player The player to free, or NULL. */
COOPDSM_API void coopdsm_player_destroy(coopdsm_player* player);

/**
 * @param player The player.
 * @return The number of channels that it gives.
 */
COOPDSM_API int coopdsm_player_channels(const coopdsm_player* player);

/**
 * @param player The player.
 * @return How many recordings are added up in each channel.
 */
COOPDSM_API int coopdsm_player_layers(const coopdsm_player* player);

/**
 * Lists the files that it reads.
 * @param player The player.
 * @param index Counts from 0.
 * @return A path, or NULL past the last.
 */
COOPDSM_API const char* coopdsm_player_file(const coopdsm_player* player, size_t index);

/**
 * Lists sentences about options that have no effect, or may be missing.
 * @param player The player.
 * @param index Counts from 0.
 * @return A sentence that starts with the option's name, or NULL past the last.
 */
COOPDSM_API const char* coopdsm_player_note(const coopdsm_player* player, size_t index);

/**
 * @param player The player.
 * @return The rate of the samples that it gives in Hz, or 0 if neither recording nor options say.
 */
COOPDSM_API double coopdsm_player_sample_rate(const coopdsm_player* player);

/**
 * @param player The player.
 * @return Their centre frequency in Hz, or 0 if neither recording nor options say.
 */
COOPDSM_API double coopdsm_player_frequency(const coopdsm_player* player);

/**
 * @param player The player.
 * @return The time of the next sample, in samples from 0. It jumps where core:global_index shows a
 *     gap.
 */
COOPDSM_API int64_t coopdsm_player_time(const coopdsm_player* player);

/**
 * Reads the next samples, never across a gap.
 * @param player The player.
 * @param[out] channels An array for each channel.
 * @param room The most samples to write to each.
 * @param[out] count How many it wrote, which is 0 only at the end.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_player_read(coopdsm_player* player,
                                               coopdsm_complex* const* channels, size_t room,
                                               size_t* count);

/** Writes cf32_le. After every call that succeeds, the two files are a valid recording. */
typedef struct coopdsm_recorder coopdsm_recorder;

/**
 * Starts a recording, and replaces one that exists.
 * @param path Where to write it.
 * @param channels The number of channels.
 * @param sample_rate In Hz.
 * @param frequency The centre frequency in Hz, or 0 to leave it out.
 * @param[out] recorder The new recorder.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_recorder_create(const char* path, int channels,
                                                   double sample_rate, double frequency,
                                                   coopdsm_recorder** recorder);

/** @param recorder The recorder to free, or NULL. */
COOPDSM_API void coopdsm_recorder_destroy(coopdsm_recorder* recorder);

/**
 * @param recorder The recorder.
 * @return How many samples each channel has so far.
 */
COOPDSM_API int64_t coopdsm_recorder_time(const coopdsm_recorder* recorder);

/**
 * Appends samples.
 * @param recorder The recorder.
 * @param channels An array for each channel, or NULL for silence.
 * @param count The samples in each.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_recorder_write(coopdsm_recorder* recorder,
                                                  const coopdsm_complex* const* channels,
                                                  size_t count);

/**
 * Annotates the samples that come next as a burst.
 * @param recorder The recorder.
 * @param count The length of the burst, in samples.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_recorder_mark(coopdsm_recorder* recorder, size_t count);

#endif
