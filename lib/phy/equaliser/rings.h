/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_EQUALISER_RINGS_H
#define COOPDSM_PHY_EQUALISER_RINGS_H

#include "kernels/detect/dsm.h"
#include "kernels/signal/burst_mimo.h"

enum { MOST_RINGS = QAM_RINGS * DSM_MAX_NT };

/* As symbol_posterior with one entry, but each candidate stands for a ring of uniform phase. */
void ring_posterior(const posterior_job* job);

#endif
