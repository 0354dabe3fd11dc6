/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_SYNC_SEARCH_H
#define COOPDSM_PHY_SYNC_SEARCH_H

/* Looks for the preamble, upright and with I and Q swapped. */

#include "phy/input/sample_buffer.h"

enum {
    SEARCH_STEP = 512,
    SEARCH_WINDOW = 480, /* from the first crossing of the threshold to the last possible peak */
    SEARCH_PEAKS = 4,
    SEARCH_FILTERED = SEARCH_STEP + (CHIRP_ROWS - 1) * ROW_FLOATS,
    SEARCH_SCORES = 4 * SEARCH_STEP,
    SEARCH_BANDS = 3,
    /* A carrier offset moves a peak by up to this many samples from the burst's start. */
    PEAK_SHIFT = 36,
    /* Samples from a peak to the last that reading its head takes. */
    HEAD_REACH = PEAK_SHIFT + SAMPLES_A_SYMBOL * (HEAD_SYMBOLS + 2 * ROW_FLOATS + 2) + MATCH_REACH,
};

typedef struct {
    burst_lock lock; /* what the burst's would be if its carrier were the band's centre */
    float score;
} search_peak;

/* One correlator. Its scores are those of one chirp, summed over the antennas. */
typedef struct {
    double centre;     /* cycles a symbol */
    int64_t sleeps_at; /* a position */
    bool awake;
    float scores[2][SEARCH_SCORES]; /* upright, and inverted */
} search_band;

typedef struct {
    const coopdsm_complex* chirp;
    float threshold;
    int64_t cursor; /* no peak lies before this */
    int64_t origin; /* the position of scores[0] */
    size_t scored;
    bool has_heard;
    search_band bands[SEARCH_BANDS];
    signals filtered;
} burst_search;

void search_start(burst_search* search, arena* memory, const burst_format* format, int antennas);
void search_resume_at(burst_search* search, int64_t position);
/* Tells it where a sender was found. That takes effect when it next resumes. */
void search_note_sender(burst_search* search, const burst_lock* lock);

/*
 * Returns how many peaks the next window has, the highest first, or 0 if it needs more samples. A
 * whole head has arrived after each peak.
 */
int search_next(burst_search* search, const sample_buffer* buffer, search_peak peaks[SEARCH_PEAKS]);

#endif
