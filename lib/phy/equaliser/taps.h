/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_EQUALISER_TAPS_H
#define COOPDSM_PHY_EQUALISER_TAPS_H

/* A channel with echoes, at one sample a symbol, and its estimation from symbols that are known. */

#include "phy/format.h"
#include "phy/math/matrix.h"

/* Time counts from the path that the burst was found by, which may be the latest of them. */
enum { EARLIEST_LAG = -16, TAP_LAGS = 40, LATEST_LAG = EARLIEST_LAG + TAP_LAGS - 1 };

/* The taps of one lag. They are 0 where the profile is. */
typedef struct {
    float profile;                   /* their mean power */
    float variances[COOPDSM_MAX_NT]; /* of the estimate, for each column */
    coopdsm_complex gains[COOPDSM_MAX_NR][COOPDSM_MAX_NT];
} tap_lag;

typedef struct {
    int antennas;
    int columns;
    tap_lag lags[TAP_LAGS];
} channel_taps;

enum { MOST_TAP_DATA = 2 * HEAD_SYMBOLS };

/* `sent` can be read from -LATEST_LAG to count - EARLIEST_LAG. Counts are whole rows. */
typedef struct {
    signals received;
    signals sent;
    const float* weights; /* of each received symbol */
    size_t count;
    signals residual;
} tap_data;

void taps_clear(channel_taps* taps, int antennas, int columns);

/* residual = received - taps * sent */
void taps_residual(const channel_taps* taps, const tap_data* data);

/*
 * Finds the profile and the taps, starting from those given, and leaves the residual. A column in
 * which nothing was sent gets no gains, and the profile for its variances. Returns how many degrees
 * of freedom each antenna's fit took.
 */
float taps_fit(channel_taps* taps, const tap_data* data);

/*
 * Moves `taps` towards what `prior` and the data say together. It takes their residual, whose
 * variance is `noise`, and spoils it. Returns by how much more the taps differ from the prior than
 * both should, over their power, less one deviation of that figure.
 */
float taps_refine(channel_taps* taps, const channel_taps* prior, const tap_data* data, float noise);

/* The sum over the lags of H^H H. */
void taps_gram(const channel_taps* taps, matrix* gram);
/* The rms spread of the lags, in symbols. */
float taps_delay_spread(const channel_taps* taps);

#endif
