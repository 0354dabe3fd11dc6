/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_SLOT_DETECTORS_H
#define COOPDSM_SCHEMES_RECEIVERS_SLOT_DETECTORS_H

#include "modem/two_users/two_user_detector.h"
#include "schemes/scheme.h"

/*
 * A detector for each time slot, and room for each sender's soft values. Two users have one slot.
 */
typedef struct {
    const coopdsm_scheme* scheme;
    int senders;
    int slots;
    detector detectors[COOPDSM_MAX_SENDERS];
    two_user_detector users;
    float* values[COOPDSM_MAX_SENDERS];
    const float* soft[COOPDSM_MAX_SENDERS]; /* `values`, or NULL where the slot is missing */
} slot_detectors;

coopdsm_status slot_detectors_init(slot_detectors* d, arena* memory,
                                   const decoder_request* request);

/* Looks at the slots that arrived. */
coopdsm_status slot_detectors_observe(slot_detectors* d, const coopdsm_observation* slots);

/* Makes the soft values of a slot that arrived. `priors` is NULL, or has an array a sender. */
void slot_detectors_detect(slot_detectors* d, int slot, float* const* priors, summing rule);

/* Both steps, for all slots and without priors. */
coopdsm_status slot_detectors_run(slot_detectors* d, const coopdsm_observation* slots,
                                  summing rule);

static inline int slot_of_sender(const slot_detectors* d, int sender)
{
    return sender / d->scheme->users;
}

#endif
