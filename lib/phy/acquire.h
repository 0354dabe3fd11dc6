/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_ACQUIRE_H
#define COOPDSM_PHY_ACQUIRE_H

/*
 * From a preamble's peak to a rough time and carrier. The peak fixes only a sum of the two, so the
 * identity is tried at 16 lags, each with the carrier that it implies and 16 bins around that.
 */

#include "phy/format.h"
#include "phy/sample_buffer.h"

enum { ACQUIRE_SAMPLES = 2 * HEADER_ROWS * ROW_SYMBOLS };

typedef struct {
    const burst_format* format;
    float threshold;
    /* Rows are stored by transmit antenna, since only those of one antenna add up in phase. */
    int groups;
    int group_starts[PORTS + 1];
    int rows[HEADER_ROWS];
    complex_row known[HEADER_ROWS][ROW_IDENTITY];
    complex_row bin_phasors[HEADER_ROWS];

    int antennas;
    float weights[COOPDSM_MAX_NR];
    complex_row sums[COOPDSM_MAX_NR][HEADER_ROWS];
    _Alignas(ROW_BYTES) float re[COOPDSM_MAX_NR][ACQUIRE_SAMPLES];
    _Alignas(ROW_BYTES) float im[COOPDSM_MAX_NR][ACQUIRE_SAMPLES];
} burst_acquirer;

void acquirer_start(burst_acquirer* acquirer, const burst_format* format, int antennas);

/* False if this link's identity is not there. */
bool acquire(burst_acquirer* acquirer, const sample_buffer* buffer, int64_t peak, burst_lock* lock);

/* Decodes whichever identity lies where acquire last looked. */
bool acquire_identity(const burst_acquirer* acquirer, word_decoder* decoder,
                      burst_identity* identity);

#endif
