/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/math/trackers.h"

#include <math.h>

void line_advance(line_tracker* line, double steps, double value_walk, double slope_walk)
{
    line->value += line->slope * steps;
    line->value_variance +=
        steps * (2 * line->covariance + steps * line->slope_variance + value_walk);
    line->covariance += steps * line->slope_variance;
    line->slope_variance += steps * slope_walk;
}

void line_correct(line_tracker* line, double error, double variance)
{
    const double total = line->value_variance + variance;
    if (!(total > 0) || !isfinite(total + error))
        return;
    error = fmax(-3 * sqrt(total), fmin(3 * sqrt(total), error));
    line->value += error * line->value_variance / total;
    line->slope += error * line->covariance / total;
    line->slope_variance -= line->covariance * line->covariance / total;
    line->covariance *= variance / total;
    line->value_variance *= variance / total;
}

/* Noise passes it once in 10^8 times, even if all of it lies on one axis, as BPSK does. */
static const double STEP_VARIANCES = 32;

bool level_is_step(const level_tracker* level, double _Complex measured, double variance)
{
    const double _Complex surprise = measured - level->value;
    return creal(surprise * conj(surprise)) > STEP_VARIANCES * (level->variance + variance);
}

void level_correct(level_tracker* level, double _Complex measured, double variance)
{
    variance += 1e-60;
    const double _Complex surprise = measured - level->value;
    const double miss = creal(surprise * conj(surprise));
    const bool is_first = level->variance == 0;
    level->variance += 1e-3 * variance;
    if (is_first || level_is_step(level, measured, variance))
        level->variance += miss; /* a step, as after retuning, or the first measurement */
    const double kept = variance / (level->variance + variance);
    level->value = measured - kept * surprise;
    level->variance *= kept;
    level->is_sure |= creal(level->value * conj(level->value)) > 9 * level->variance;
}
