/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RATE_CONVERTER_H
#define COOPDSM_RATE_CONVERTER_H

#include <gr-coopdsm/base.h>

/**
 * Passes streams through the resampler of resampler.h, and keeps their time: output k is the input
 * at `first` + k `step`, counted from the first input sample. Before that sample lies silence.
 * With a step of 1 and a whole `first`, the samples pass as they are.
 */
typedef struct coopdsm_rate_converter coopdsm_rate_converter;

/** `step` is the input rate over the output rate. `first` starts as 0. */
COOPDSM_API coopdsm_status coopdsm_rate_converter_create(double step, int channels,
                                                         coopdsm_rate_converter** converter);
COOPDSM_API void coopdsm_rate_converter_destroy(coopdsm_rate_converter* converter);

/** Forgets all input. `first` must not be negative. */
COOPDSM_API void coopdsm_rate_converter_restart(coopdsm_rate_converter* converter, double first);
/** An output comes once the input has gone this many samples beyond it. */
COOPDSM_API size_t coopdsm_rate_converter_lookahead(const coopdsm_rate_converter* converter);

/**
 * Takes up to `count` samples from `offset` on, and returns how many. That is 0 only while outputs
 * wait to be read. NULL for `in` stands for silence.
 */
COOPDSM_API size_t coopdsm_rate_converter_write(coopdsm_rate_converter* converter,
                                                const coopdsm_complex* const* in, size_t offset,
                                                size_t count);
/** Writes up to `room` samples from `offset` on, and returns how many. */
COOPDSM_API size_t coopdsm_rate_converter_read(coopdsm_rate_converter* converter,
                                               coopdsm_complex* const* out, size_t offset,
                                               size_t room);

#endif
