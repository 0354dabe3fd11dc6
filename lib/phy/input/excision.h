/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_INPUT_EXCISION_H
#define COOPDSM_PHY_INPUT_EXCISION_H

/* Watches the spectrum, and takes out the narrow bands that stand far above the rest. */

#include "phy/input/tones.h"
#include "phy/math/fft.h"

typedef struct {
    float frequency; /* of its peak, in cycles a sample */
    float power;     /* the mean over the antennas */
} narrow_band;

typedef struct {
    float window[FFT_SIZE];
    signals frame; /* the last two blocks as they came */
    signals spectra;
    int wait;  /* blocks until the next look */
    int looks; /* in the mean, up to its memory */
    int stale; /* looks until the mean is started afresh, or 0 */

    /* Spectra over their own floor. */
    float last[FFT_SIZE];
    float mean[FFT_SIZE];
    float mean_inverse_floor;

    float interference[FFT_SIZE]; /* its power in each bin; 0 outside the bands */
    int band_count;
    narrow_band bands[MOST_SPURS]; /* the strongest first */
} band_excision;

void excision_start(band_excision* excision, arena* memory, int antennas);

/*
 * Takes a new block, which follows the one before it in memory, and may change both. While there
 * are bands, the new block is not finished until the next call. Returns whether it looked.
 */
bool excision_run(band_excision* excision, const signals* block);

/* Says that the spectrum changes with the next block. */
void excision_forget(band_excision* excision);

#endif
