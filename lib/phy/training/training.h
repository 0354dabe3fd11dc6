/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_TRAINING_TRAINING_H
#define COOPDSM_PHY_TRAINING_TRAINING_H

/* Learns the channel and the noise from a burst's heads, whose symbols are all known by now. */

#include "phy/training/trainer.h"

void trainer_start(burst_trainer* trainer, arena* memory, const burst_format* format, int antennas);

/* Makes trainer->model, and fills in what `findings` says about the channel. */
void train(burst_trainer* trainer, const sample_buffer* buffer, const known_heads* heads,
           burst_head* findings);

#endif
