/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RATE_CONVERTER_H
#define COOPDSM_RATE_CONVERTER_H

#include <gr-coopdsm/base.h>

/**
 * @file
 * Converts running streams to another sample rate.
 */

/**
 * Resamples streams and keeps their time: output k is the input at `first` + k `step`, counted from
 * the first input sample. Before that sample lies silence. The filter has unit gain, is flat up to
 * 0.45 of the lower rate, and stops what lies beyond 0.55 of it by 68 dB. With a step of 1 and a
 * whole `first`, the samples pass as they are.
 */
typedef struct coopdsm_rate_converter coopdsm_rate_converter;

/**
 * Makes a converter whose `first` is 0.
 * @param step The input rate over the output rate, from 1e-4 to 1e4.
 * @param channels The number of streams.
 * @param[out] converter The new converter.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_rate_converter_create(double step, int channels,
                                                         coopdsm_rate_converter** converter);

/** @param converter The converter to free, or NULL. */
COOPDSM_API void coopdsm_rate_converter_destroy(coopdsm_rate_converter* converter);

/**
 * Forgets all input.
 * @param converter The converter.
 * @param first The position of the first output, in input samples. It must not be negative.
 */
COOPDSM_API void coopdsm_rate_converter_restart(coopdsm_rate_converter* converter, double first);

/**
 * @param converter The converter.
 * @return How many samples the input must have gone beyond an output before that output comes.
 */
COOPDSM_API size_t coopdsm_rate_converter_lookahead(const coopdsm_rate_converter* converter);

/**
 * Takes input.
 * @param converter The converter.
 * @param in An array for each channel, or NULL for silence.
 * @param offset The first sample to take from each array.
 * @param count The most samples to take.
 * @return How many it took. That is 0 only while outputs wait to be read.
 */
COOPDSM_API size_t coopdsm_rate_converter_write(coopdsm_rate_converter* converter,
                                                const coopdsm_complex* const* in, size_t offset,
                                                size_t count);

/**
 * Gives output.
 * @param converter The converter.
 * @param[out] out An array for each channel.
 * @param offset The first sample to write in each array.
 * @param room The most samples to write.
 * @return How many it wrote.
 */
COOPDSM_API size_t coopdsm_rate_converter_read(coopdsm_rate_converter* converter,
                                               coopdsm_complex* const* out, size_t offset,
                                               size_t room);

#endif
