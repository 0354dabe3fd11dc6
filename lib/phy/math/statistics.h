/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_MATH_STATISTICS_H
#define COOPDSM_PHY_MATH_STATISTICS_H

#include <stddef.h>

/*
 * The threshold of every detector here. With noise alone, a normalised correlation |c|^2 is a unit
 * exponential, and a sum of n of them passes the level t with the chance
 *
 *     e^-t (1 + t + t^2 / 2! + ... + t^(n-1) / (n-1)!).
 *
 * Returns the lowest t, in quarters, at which that is at most `chance`.
 */
float chance_threshold(int terms, double chance);

/* The value that `fraction` of them lie below. It reorders them. */
float quantile(float* values, size_t count, float fraction);

#endif
