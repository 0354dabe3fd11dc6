/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_DSM_CHANNEL_TRACKER_H
#define COOPDSM_MODEM_DSM_CHANNEL_TRACKER_H

/*
 * Finds and follows the channel of a DSM frame from its samples alone, by expectation maximisation.
 * It finds H up to an order and a phase of its columns, which differential coding does not need.
 */

#include "modem/dsm/channel_fit.h"

typedef struct {
    const dsm_frame* frame;
    dsm_circle circle;
    size_t chunks;
    float* matches; /* tables, with a spare chunk */
    float* means;
    float* scratch;
    chunk_sums sums;
    chunk_sums trial;
    channel_fit fit;
    float power; /* of a sample */
    float noise; /* with the error of H */
} dsm_tracker;

void dsm_tracker_init(dsm_tracker* tracker, arena* memory, const dsm_frame* frame,
                      const dsm_circle* circle);

/* Starts on the frame's present samples, from a rough noise variance. Fills `matches`. */
void dsm_tracker_acquire(dsm_tracker* tracker, float power, float noise);

/* Improves H and `matches` from `means`, which the caller has written. */
void dsm_tracker_refine(dsm_tracker* tracker);

#endif
