/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_MATH_TRACKERS_H
#define COOPDSM_PHY_MATH_TRACKERS_H

/* The two Kalman filters that follow clocks, phases and steady levels. */

#include <complex.h>
#include <stdbool.h>

/*
 * value(n + s) = value(n) + s slope(n) + a random walk, and the slope is a random walk too. It is
 * seen through noise. For a clock the two are delay and drift, and for a carrier phase and
 * frequency.
 */
typedef struct {
    double value;
    double slope;
    double value_variance;
    double covariance;
    double slope_variance;
} line_tracker;

/* The last two are what each walk's variance grows by in one step. */
void line_advance(line_tracker* line, double steps, double value_walk, double slope_walk);
/* `error` is a measurement less the value. Beyond three deviations, it counts as three. */
void line_correct(line_tracker* line, double error, double variance);

/*
 * A complex constant, seen through noise whose variance changes, so that quiet moments set it. Its
 * memory is about 30 measurements. One that the noise cannot explain is taken for a step.
 */
typedef struct {
    double _Complex value;
    double variance;
    bool is_sure; /* it has been three deviations away from 0 */
} level_tracker;

bool level_is_step(const level_tracker* level, double _Complex measured, double variance);
void level_correct(level_tracker* level, double _Complex measured, double variance);

/* 0 for as long as the value may be nothing but the estimate's own error. */
static inline double _Complex level_if_sure(const level_tracker* level)
{
    return level->is_sure ? level->value : 0;
}

#endif
