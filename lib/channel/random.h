/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CHANNEL_RANDOM_H
#define COOPDSM_CHANNEL_RANDOM_H

#include "kernels/signal/noise.h"

/* Keeps the uses of one seed apart. */
typedef enum {
    RANDOM_DATA = 1,
    RANDOM_NOISE = 2,
    RANDOM_FADING = 3,
    RANDOM_PHASES = 4,
    RANDOM_PRIORS = 5,
    RANDOM_INFORMATION = 64,
} random_purpose;

/* Samples `first` onwards of a stream, the same however it is cut. E|x|^2 = deviation^2. */
void random_normal(const random_stream* stream, uint64_t first, size_t count, float deviation,
                   coopdsm_complex* samples);

/* The first `count` unpacked bits of a stream. */
void random_bits(const random_stream* stream, size_t count, uint8_t* bits);

#endif
