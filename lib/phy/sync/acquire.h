/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_ACQUIRE_H
#define COOPDSM_PHY_ACQUIRE_H

/* From a preamble's peak to a rough time and carrier. */

#include "phy/input/sample_buffer.h"

enum {
    ACQUIRE_SAMPLES = SAMPLES_A_SYMBOL * HEADER_ROWS * ROW_SYMBOLS,
    ACQUIRE_LAGS = ROW_FLOATS - 2, /* that one look covers. The two at its ends only interpolate */
};

typedef struct {
    /* Rows are stored by transmit antenna, since only those of one antenna add up in phase. */
    complex_row known[HEADER_ROWS][ROW_IDENTITY];
    complex_row bin_phasors[HEADER_ROWS];
    int rows[HEADER_ROWS];
    const burst_format* format;
    int groups;
    int group_starts[PORTS + 1];
    int antennas;
    float thresholds[2]; /* for the likeliest look, and for the others */

    /* The latest look. */
    float threshold;
    signals filtered;
    burst_lock guess;
    float weights[COOPDSM_MAX_NR];
    float scores[ROW_FLOATS][ROW_FLOATS]; /* [bin][lag] */
    complex_row sums[COOPDSM_MAX_NR][HEADER_ROWS];
    _Alignas(ROW_BYTES) float re[COOPDSM_MAX_NR][ACQUIRE_SAMPLES];
    _Alignas(ROW_BYTES) float im[COOPDSM_MAX_NR][ACQUIRE_SAMPLES];
} burst_acquirer;

void acquirer_start(burst_acquirer* acquirer, arena* memory, const burst_format* format,
                    int antennas);

/* Looks for this link's identity at the lags around `shift` samples after a preamble's peak. */
void acquirer_look(burst_acquirer* acquirer, const sample_buffer* buffer, const burst_lock* peak,
                   int shift);
/* The best place that the look found and that has not been given yet. False if there is none. */
bool acquirer_next(burst_acquirer* acquirer, burst_lock* lock);

/* Decodes whichever identity lies in the latest look. */
bool acquire_identity(const burst_acquirer* acquirer, word_decoder* decoder,
                      burst_identity* identity);

#endif
