/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_DSM_QAM_RINGS_H
#define COOPDSM_MODEM_DSM_QAM_RINGS_H

/*
 * DSM with 16-QAM. Two blocks alone cannot tell "inner ring twice" from "outer ring twice", so the
 * detector follows the amplitudes from the reference block on, whose amplitude is known.
 *
 * Model: a column is y' = a h + n' in one block and y = s h + n in the next, where a is the
 * amplitude of the earlier symbol and h is CN(0, P). Given y', h has the mean g y' and the variance
 * v, with g = P a / (P a^2 + N0) and v = P N0 / (P a^2 + N0). So y is CN(s g y', N0 + |s|^2 v). A
 * max-log forward recursion carries the probabilities of the three values of a from block to block.
 */

#include "kernels/detect/dsm.h"

void qam_weigh(int nr, double noise, double signal, qam_weights weights[QAM_RINGS][QAM_RINGS]);

#endif
