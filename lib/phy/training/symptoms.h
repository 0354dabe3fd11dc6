/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_TRAINING_SYMPTOMS_H
#define COOPDSM_PHY_TRAINING_SYMPTOMS_H

/* Tests on the flat model's residual, for what that model lacks. */

#include "phy/training/trainer.h"

void symptoms_start(burst_trainer* trainer, int antennas);

bool shows_echoes(burst_trainer* trainer, const known_heads* heads);
/* After shows_echoes, which whitens the residual. */
bool shows_colour(const burst_trainer* trainer);

#endif
