/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_DSM_QAM_RINGS_H
#define COOPDSM_MODEM_DSM_QAM_RINGS_H

/*
 * DSM with 16-QAM. Two blocks alone cannot tell "inner ring twice" from "outer ring twice", so the
 * detector follows the amplitudes from the reference block on, whose amplitude is known.
 */

#include "kernels/detect/dsm.h"

void qam_weigh(int nr, double noise, double signal, qam_weights weights[QAM_RINGS][QAM_RINGS]);

/*
 * Writes what the blocks up to each one say of its rings, as dsm_job.rings wants it. Returns the
 * noise variance that the likeliest symbols leave over.
 */
float qam_track_rings(const dsm_job* job, float* rings);

#endif
