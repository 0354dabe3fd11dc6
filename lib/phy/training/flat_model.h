/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_TRAINING_FLAT_MODEL_H
#define COOPDSM_PHY_TRAINING_FLAT_MODEL_H

/* The model of a channel without echoes. */

#include "phy/training/trainer.h"

typedef struct {
    coopdsm_complex at[2][COOPDSM_MAX_NR][HEAD_ROWS]; /* [head][antenna][row] */
} row_gains;

/* Takes a gain for each row out of the trainer's residual. */
void remove_row_gains(burst_trainer* trainer, const known_heads* heads, row_gains* gains);

/* Makes it the trainer's model, from the received symbols, and leaves its residual. */
void adopt_flat(burst_trainer* trainer, const known_heads* heads, burst_head* findings);

#endif
