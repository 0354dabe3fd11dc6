/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_PILOTS_H
#define COOPDSM_PHY_PILOTS_H

/*
 * The channel estimator of coherent modems. It finds what is left of each sender's carrier, and
 * then averages over as many blocks of pilots as the channel stays still for.
 */

#include "base/arena.h"
#include "phy/format.h"

#include <gr-coopdsm/modem.h>

typedef struct {
    coopdsm_complex* blocks; /* [block][antenna][column] */
    double _Complex* totals; /* of all blocks before each */
} pilot_estimator;

void pilot_estimator_start(pilot_estimator* estimator, arena* memory, const burst_layout* largest,
                           int antennas);

/*
 * Takes the pilots out of `symbols` and closes the gaps. `channel` has room for a matrix a data
 * symbol. Sets the observation's channel, and adds the estimate's error to its noise. `kept` is
 * below 1 for symbols that interference has hit, or NULL if there are none.
 */
void pilots_estimate(pilot_estimator* estimator, const burst_layout* layout, int antennas,
                     coopdsm_complex* const* symbols, const float* kept, coopdsm_complex* channel,
                     coopdsm_observation* observation);

#endif
