/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_EQUALISER_FLATTENER_H
#define COOPDSM_PHY_EQUALISER_FLATTENER_H

/* Turns what the equaliser found into what a flat channel would have given the detectors. */

#include "phy/equaliser/equaliser.h"

typedef struct {
    coopdsm_complex* noise; /* a table of Gaussian samples */
    signals parts;          /* each is signal or noise */
    signals flat;

    uint64_t seed;
    float gain;
    bool from_means;
    matrix projection; /* from the columns to the parts */
    matrix packing;    /* from the parts to the antennas */
    matrix opening;    /* the channel of the first step, at its start */
    size_t written;    /* symbols of data */
    double signal_sum;
    double noise_sum;
} channel_flattener;

void flattener_start(channel_flattener* flattener, arena* memory, int antennas);
/* The output is scaled so that the signal has about unit power, if this is its SNR. */
void flattener_begin(channel_flattener* flattener, float snr);

/* Appends the data of the equaliser's step to `symbols`, and for a coherent modem to `channel`. */
void flattener_write(channel_flattener* flattener, const burst_equaliser* equaliser,
                     const signals* symbols, coopdsm_complex* channel);
/* Sets the observation's noise and signal. */
void flattener_finish(const channel_flattener* flattener, coopdsm_observation* observation);

#endif
