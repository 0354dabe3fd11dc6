/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_COPY_COMBINER_H
#define COOPDSM_SCHEMES_RECEIVERS_COPY_COMBINER_H

/*
 * Combines the source's slot with a relay's copy of it. Both carry the same symbols, so once the
 * noise of each is white and of variance 1, they are one slot with twice the receive antennas. For
 * a coherent modem that is maximal-ratio combining, and DSM needs no channel for it either.
 */

#include "modem/detector.h"
#include "schemes/scheme.h"

typedef struct {
    bool amplified;
    size_t symbols;
    detector estimator;       /* of a slot's noise, if that is not given */
    coopdsm_complex* samples; /* [2 nr][symbols] */
    const coopdsm_complex* antennas[DETECTOR_MAX_NR];
    coopdsm_complex* channel;  /* [symbol][copies * nr][nt] */
    coopdsm_complex* compound; /* [symbol][nr][nt], through an amplifying relay */
} copy_combiner;

coopdsm_status copy_combiner_init(copy_combiner* c, arena* memory, const coopdsm_scheme* scheme);

/* `combined` points into the combiner or the slots, and has `copies` times nr antennas. */
coopdsm_status copy_combiner_run(copy_combiner* c, const coopdsm_observation slots[2],
                                 coopdsm_observation* combined, int* copies);

#endif
