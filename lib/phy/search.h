/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_SEARCH_H
#define COOPDSM_PHY_SEARCH_H

/*
 * Looks for the preamble. A carrier offset only moves a chirp's peak, so one correlator covers all
 * offsets. Each antenna's correlation is divided by its own power, so levels do not matter.
 */

#include "phy/format.h"
#include "phy/sample_buffer.h"

enum {
    SEARCH_STEP = 512,
    SEARCH_WINDOW = 448, /* from the first crossing of the threshold to the last possible peak */
    SEARCH_PEAKS = 3,
    SEARCH_FILTERED = SEARCH_STEP + (CHIRP_ROWS - 1) * ROW_FLOATS,
    SEARCH_SCORES = 4 * SEARCH_STEP,
};

typedef struct {
    int64_t position;
    float score;
} search_peak;

typedef struct {
    const coopdsm_complex* chirp;
    float threshold;
    int64_t cursor; /* no preamble starts before this */
    int64_t origin; /* the position of scores[0] */
    size_t scored;
    float scores[SEARCH_SCORES]; /* of one chirp, summed over the antennas */
} burst_search;

/* The level that a sum of `terms` unit exponentials passes with the given chance. */
float chance_threshold(int terms, double chance);

void search_start(burst_search* search, const burst_format* format, int antennas);
void search_resume_at(burst_search* search, int64_t position);

/*
 * Returns how many peaks the next window has, the highest first, or 0 if it needs more samples. A
 * whole head has arrived after each peak.
 */
int search_next(burst_search* search, const sample_buffer* buffer, search_peak peaks[SEARCH_PEAKS]);

#endif
