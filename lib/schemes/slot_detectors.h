/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_SLOT_DETECTORS_H
#define COOPDSM_SCHEMES_SLOT_DETECTORS_H

#include "modem/detector.h"
#include "schemes/scheme.h"

/* A detector for each sender that has a time slot of its own, and room for its soft values. */
typedef struct {
    const coopdsm_scheme* scheme;
    int senders;
    detector detectors[COOPDSM_MAX_SENDERS];
    float* values[COOPDSM_MAX_SENDERS];
    const float* soft[COOPDSM_MAX_SENDERS]; /* `values`, or NULL where the slot is missing */
} slot_detectors;

coopdsm_status slot_detectors_init(slot_detectors* d, arena* memory,
                                   const decoder_request* request);

/* Looks at the slots that arrived, and makes the soft values that the scheme's decoder takes. */
coopdsm_status slot_detectors_run(slot_detectors* d, const coopdsm_observation* slots,
                                  summing rule);

#endif
