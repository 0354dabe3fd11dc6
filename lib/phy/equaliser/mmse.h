/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_EQUALISER_MMSE_H
#define COOPDSM_PHY_EQUALISER_MMSE_H

/* The linear half of the equaliser: from a residual to the evidence about each symbol. */

#include "phy/equaliser/window.h"

typedef struct {
    bool real;        /* real and imaginary parts count as antennas of their own */
    signals spectra;  /* of the residual */
    signals filtered; /* for each column, as spectra */
    coopdsm_complex* responses;
} linear_stage;

void mmse_start(linear_stage* filter, arena* memory, int antennas, int columns);
/* `real` is for symbols that are real once the window's phasors are taken off. */
void mmse_set_channel(linear_stage* filter, const channel_taps* taps, bool real);
/*
 * `residual` is what the window's priors leave, and is spoilt. Writes its evidence, precision and
 * trust.
 */
void mmse_run(linear_stage* filter, const signals* residual, const channel_taps* taps, float noise,
              symbol_window* window);

#endif
