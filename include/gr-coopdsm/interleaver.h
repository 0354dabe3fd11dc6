/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_INTERLEAVER_H
#define COOPDSM_INTERLEAVER_H

#include <gr-coopdsm/base.h>

/* A permutation p interleaves as out[i] = in[p[i]]. These functions allocate while they run. */

/**
 * Builds a "random", "s-random" or "cmi" (code-matched) permutation. The same arguments give the
 * same permutation on every platform and in every release. Any other `kind` is read as a list of
 * indices, such as "2,0,1", or else as the path of a file that holds one.
 */
COOPDSM_API coopdsm_status coopdsm_interleaver_build(const char* kind, size_t length, uint64_t seed,
                                                     uint32_t* permutation);

/** Reads the content of an interleaver file: `length` indices, counted from 0 or from 1. */
COOPDSM_API coopdsm_status coopdsm_interleaver_parse(const char* text, size_t text_size,
                                                     size_t length, uint32_t* permutation);

#endif
