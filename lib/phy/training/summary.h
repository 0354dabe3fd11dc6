/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_TRAINING_SUMMARY_H
#define COOPDSM_PHY_TRAINING_SUMMARY_H

/* What either model says about the payload to come, and to the operator. */

#include "phy/training/trainer.h"

/* From the whitened covariance of the heads. Also sets the model's SNR. */
void set_forecast(burst_model* model, const known_heads* heads, const matrix* covariance);
/* gram = H^H H. Only columns that were in the heads have any energy. */
void compare_columns(const matrix* gram, int antennas, burst_model* model, burst_head* findings);
/* `received` is the covariance of the heads as they came. */
void report_noise(const burst_trainer* trainer, const matrix* received, burst_head* findings);

#endif
