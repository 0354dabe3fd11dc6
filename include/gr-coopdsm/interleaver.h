/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_INTERLEAVER_H
#define COOPDSM_INTERLEAVER_H

#include <gr-coopdsm/base.h>

/**
 * @file
 * Permutations. A permutation p interleaves as out[i] = in[p[i]]. These functions allocate while
 * they run.
 */

/**
 * Builds a permutation. The same arguments give the same one on every platform and in every
 * release.
 * @param kind "random", "s-random" or "cmi" (code-matched). Any other text is read as a list of
 *     indices, such as "2,0,1", or else as the path of a file that holds one.
 * @param length The number of items.
 * @param seed Chooses among the permutations of that kind.
 * @param[out] permutation `length` indices, counted from 0.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_interleaver_build(const char* kind, size_t length, uint64_t seed,
                                                     uint32_t* permutation);

/**
 * Reads the content of an interleaver file, whose indices may count from 0 or from 1.
 * @param text The content, which need not end in a zero byte.
 * @param text_size Its size in bytes.
 * @param length How many indices it must hold.
 * @param[out] permutation `length` indices, counted from 0.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_interleaver_parse(const char* text, size_t text_size,
                                                     size_t length, uint32_t* permutation);

#endif
