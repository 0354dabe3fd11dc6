/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_INTERFERENCE_NORMALISER_H
#define COOPDSM_PHY_INTERFERENCE_NORMALISER_H

/* Evens out interference where nothing is known about the signal yet. */

#include "phy/math/signals.h"

enum { MOST_NORMALISED_ROWS = 64 };

/* The energy in each row of 16 samples. */
typedef struct {
    float at[COOPDSM_MAX_NR][MOST_NORMALISED_ROWS];
} row_energies;

/* Works in place on whole rows, and gives the energies of the result. */
void normalise(const signals* samples, size_t count, row_energies* energies);

#endif
