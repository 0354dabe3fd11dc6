/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_INTERFERENCE_WHITENER_H
#define COOPDSM_PHY_INTERFERENCE_WHITENER_H

/* Learns noise and steady interference from what a head leaves over, and makes them white. */

#include "phy/format.h"
#include "phy/math/matrix.h"

enum { WHITENER_MEMORY = 8, MOST_TRAINING = 2 * HEAD_SYMBOLS };

/* out[k] = sum over d <= order of taps[d] in[k - d] */
typedef struct {
    int order;
    matrix taps[WHITENER_MEMORY + 1];
} whitening_filter;

/* For whole rows, and never in place. */
void whitener_apply(const whitening_filter* filter, const signals* in, size_t count,
                    const signals* out);

/* What is known about the noise in `count` symbols. */
typedef struct {
    size_t count;
    float floors[COOPDSM_MAX_NR]; /* added to each antenna's noise */
    float degrees;                /* the fraction of the noise that the residual still holds */
    float weights[MOST_TRAINING]; /* 1 for a clean symbol, and the inverse of its noise for a hit */
    float clean[MOST_TRAINING];   /* 1 or 0 */
    float clean_count;
    matrix covariance;        /* of the clean symbols' noise */
    bool correlated;          /* between the antennas, beyond chance */
    signals scratch;          /* with WHITENER_MEMORY symbols of lead */
    double _Complex* history; /* room for the covariance of WHITENER_MEMORY + 1 symbols */
} noise_model;

void noise_model_start(noise_model* noise, arena* memory, int antennas, size_t count);

/* Finds the hits and the covariance of the rest, and a filter of order 0. */
void noise_fit(noise_model* noise, const signals* residual, whitening_filter* filter);
/* After that, raises the filter's order if the residual's past foretells it. */
void noise_fit_colour(noise_model* noise, const signals* residual, whitening_filter* filter);

/* The covariance of other symbols, at the times that are clean. */
void noise_clean_covariance(const noise_model* noise, const signals* symbols, matrix* covariance);
/* The power of what the antennas' noise has in common, over the rest of it. */
float noise_common_ratio(const noise_model* noise);

#endif
