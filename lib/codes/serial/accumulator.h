/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_SERIAL_ACCUMULATOR_H
#define COOPDSM_CODES_SERIAL_ACCUMULATOR_H

/*
 * The rate-1 inner code a_k = a_(k-1) + c_k, for modems that have no recursion of their own. It
 * adds no redundancy, but it makes one wrong input change all later outputs, which is what lets an
 * outer code gain by iteration.
 */

#include "codes/serial/outer_code.h"

/* Writes the running sums of mother[indices[i]]. */
void accumulate(const uint8_t* mother, const uint32_t* indices, size_t count, uint8_t* sums);

/*
 * Puts an accumulator in front of each part of `outer`. `lists` says which output of its
 * accumulator each LLR is about, or has NULL if they come in order. A call to `decode` goes back
 * and forth up to `iterations` times.
 */
coopdsm_status accumulator_siso_init(siso_decoder* siso, arena* memory, siso_decoder outer,
                                     const part_lists* lists, int iterations, bool early_stop);

#endif
