/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PILOTS_H
#define COOPDSM_PILOTS_H

#include <gr-coopdsm/modem.h>

/**
 * The pilots and the channel estimator of the bursts, for frames of bare symbols. A block of 16
 * pilots comes before each run of 112 symbols and after the last. The antennas take them in turn.
 */
typedef struct coopdsm_pilots coopdsm_pilots;

/** The length of a frame of `symbols` once it has its pilots. */
COOPDSM_API size_t coopdsm_piloted_symbols(size_t symbols);

/** `nt` is 1, 2, 4, 8 or 16. Two users that send at once count as two antennas. */
COOPDSM_API coopdsm_status coopdsm_pilots_create(size_t symbols, int nt, int nr,
                                                 coopdsm_pilots** pilots);
COOPDSM_API void coopdsm_pilots_destroy(coopdsm_pilots* pilots);

/** Writes the piloted frame of one transmit antenna. */
COOPDSM_API coopdsm_status coopdsm_pilots_insert(const coopdsm_pilots* pilots, int antenna,
                                                 const coopdsm_complex* symbols,
                                                 coopdsm_complex* piloted);

/**
 * Turns a piloted frame, one array a receive antenna, into an observation of its symbols with H. A
 * steady carrier offset is taken off them. The observation lies in `pilots`, until its next call.
 */
COOPDSM_API coopdsm_status coopdsm_pilots_estimate(coopdsm_pilots* pilots,
                                                   const coopdsm_complex* const* piloted,
                                                   coopdsm_observation* observation);

#endif
