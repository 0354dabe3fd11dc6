/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_TWO_USERS_TWO_USER_DETECTOR_H
#define COOPDSM_MODEM_TWO_USERS_TWO_USER_DETECTOR_H

/* Separates two users who send sphere-packing symbols at once: by zero forcing, or jointly. */

#include "modem/detector.h"

typedef struct {
    modem_spec spec;
    size_t bits; /* of each user */
    bool joint;
    coopdsm_observation observation;
    float* best_metrics;
    /* Zero forcing */
    detector users[2];
    coopdsm_complex* separated[2];
    coopdsm_complex* gains[2];
} two_user_detector;

coopdsm_status two_user_detector_init(two_user_detector* d, arena* memory, const modem_spec* spec,
                                      size_t bits, bool joint);
coopdsm_status two_user_observe(two_user_detector* d, const coopdsm_observation* observation);

/* `priors` may be NULL. */
void two_user_llrs(two_user_detector* d, float* const* priors, summing rule, float* const llrs[2]);

#endif
