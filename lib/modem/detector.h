/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_DETECTOR_H
#define COOPDSM_MODEM_DETECTOR_H

#include "modem/modem_spec.h"
#include "modem/noise_history.h"

#include <gr-coopdsm/modem.h>

/*
 * The soft detector of any modem. It looks at a slot once, and can then be asked many times with
 * new priors. A coherent one goes on reading the observation's arrays.
 */
typedef struct {
    modem_spec spec;
    size_t bits;
    size_t blocks;
    coopdsm_observation observation; /* with noise and signal filled in */
    float given_noise;               /* by the caller, or 0 */
    bool always_estimates; /* DSM with PSK: estimates the noise, and takes a given one as its least
                            */
    noise_history history;
    dsm_frame frame;
    float power; /* DSM: of a sample, signal and noise together */
    float* rings;
    float* scratch;
} detector;

coopdsm_status detector_init(detector* d, arena* memory, const modem_spec* spec, size_t bits);

/* Fails if something is missing from it. */
coopdsm_status observation_check(const coopdsm_observation* observation, int nr, bool coherent,
                                 size_t symbols);

coopdsm_status detector_observe(detector* d, const coopdsm_observation* observation);
/* The same, but an estimate comes from this frame alone. */
coopdsm_status detector_observe_alone(detector* d, const coopdsm_observation* observation);
/* Tells it that a frame has passed unseen. */
void detector_skip(detector* d);
void detector_llrs(detector* d, const float* priors, summing rule, float* llrs);
size_t detector_metric_count(const modem_spec* spec, size_t bits);
void detector_metrics(detector* d, float* metrics);

/*
 * An estimate is never below this fraction of the signal, which float arithmetic could not resolve.
 */
#define NOISE_FLOOR 1e-6f

/* The halves behind these functions. */
coopdsm_status dsm_detector_init(detector* d, arena* memory);
void dsm_observe(detector* d);
void dsm_llrs(detector* d, const bit_span* span, summing rule);
void dsm_metrics(const detector* d, float* metrics);

coopdsm_status coherent_detector_init(detector* d, arena* memory);
void coherent_observe(detector* d);
void coherent_run(const detector* d, size_t blocks, const bit_span* span, summing rule,
                  float* metrics);

#endif
