/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_COHERENT_H
#define COOPDSM_KERNELS_DETECT_COHERENT_H

/*
 * Detection with a known channel, where a block is one symbol s from one antenna n: y = h_n s +
 * noise. A label's metric is -|y - h_n s|^2 / N0 plus its prior. A bit's LLR is the log-sum of the
 * metrics in which it is 1, less that of those in which it is 0.
 */

#include "kernels/detect/bit_span.h"

enum { COHERENT_MAX_BITS = 8, COHERENT_MAX_USES = 2 };

typedef struct {
    int nt;
    int nr;
    int uses; /* of the channel, by one symbol */
    int symbol_bits;
    const coopdsm_complex* points; /* [label][use] */
    size_t blocks;
    const coopdsm_complex* const* antennas;
    const coopdsm_complex* channel;
    size_t channel_stride; /* 0 if one matrix holds throughout */
    float noise;
    summing rule;
    bit_span span;
    /* If not NULL, gets (|y|^2 - |y - Hx|^2) / N0 as [block][label], and no LLRs are made. */
    float* metrics;
} coherent_job;

typedef void coherent_detect_kernel(const coherent_job* job);
KERNEL_DECLARE(coherent_detect)

typedef void bpsk_map_kernel(const uint8_t* bits, size_t count, coopdsm_complex* symbols);
KERNEL_DECLARE(bpsk_map)

#endif
