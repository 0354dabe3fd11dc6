/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_EQUALISER_PERMUTATION_H
#define COOPDSM_PHY_EQUALISER_PERMUTATION_H

/* Uses that a block of DSM sends from each antenna once. */

#include <stddef.h>

/*
 * chances[antenna * stride + slot] is the chance that a slot came from an antenna, judged by that
 * slot alone. Writes factors[antenna][slot], by which the other slots change it.
 */
enum { MOST_PERMUTED = 8 };
void weigh_permutations(int size, const float* chances, size_t stride,
                        float factors[MOST_PERMUTED][MOST_PERMUTED]);

#endif
