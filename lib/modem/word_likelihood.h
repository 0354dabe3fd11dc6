/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_WORD_LIKELIHOOD_H
#define COOPDSM_MODEM_WORD_LIKELIHOOD_H

/*
 * The likelihood of a whole slot, given all that was sent in it.
 *
 * A coherent modem knows H, so ln p = -|y - H x|^2 / N0. DSM does not, but with x known each slot
 * is a pilot for one column h of H: y = s h + n. Each entry of H is taken to be CN(0, P), and to
 * follow h_k = sqrt(1 - q) h_(k-1) + w_k, so a Kalman filter gives p(y | x) with H integrated out.
 * The drift q is unknown, and the likelihood is summed over a range of values, from a channel that
 * stands still to one that little more than two blocks share.
 */

#include "modem/detector.h"

enum { DRIFTS = 8 };
static const float DRIFT[DRIFTS] = {0, 1e-5f, 1e-4f, 1e-3f, 4e-3f, 0.016f, 0.06f, 0.25f};

/* After detector_observe. It is ln p, up to a term that is the same whatever was sent. */
double word_likelihood(const detector* d, coopdsm_complex* const* sent);

#endif
