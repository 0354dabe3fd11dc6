/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PILOTS_H
#define COOPDSM_PILOTS_H

#include <gr-coopdsm/modem.h>

/**
 * @file
 * Known symbols in a frame, from which a coherent receiver estimates the channel.
 */

/**
 * The pilots and the channel estimator of the bursts, for frames of bare symbols. A block of 16
 * pilots comes before each run of 112 symbols and after the last. The antennas take them in turn.
 */
typedef struct coopdsm_pilots coopdsm_pilots;

/**
 * @param symbols The symbols in a frame without pilots.
 * @return Its length once it has them.
 */
COOPDSM_API size_t coopdsm_piloted_symbols(size_t symbols);

/**
 * Makes the pilots and the estimator for frames of one length.
 * @param symbols The symbols in a frame without pilots.
 * @param nt 1, 2, 4, 8 or 16 transmit antennas. Two users that send at once count as two.
 * @param nr The number of receive antennas.
 * @param[out] pilots The new handle.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_pilots_create(size_t symbols, int nt, int nr,
                                                 coopdsm_pilots** pilots);

/** @param pilots The pilots to free, or NULL. */
COOPDSM_API void coopdsm_pilots_destroy(coopdsm_pilots* pilots);

/**
 * Adds the pilots of one transmit antenna.
 * @param pilots The pilots.
 * @param antenna Which antenna, from 0.
 * @param symbols What that antenna sends in the frame.
 * @param[out] piloted An array of coopdsm_piloted_symbols().
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_pilots_insert(const coopdsm_pilots* pilots, int antenna,
                                                 const coopdsm_complex* symbols,
                                                 coopdsm_complex* piloted);

/**
 * Estimates H, removes the pilots, and takes a steady carrier offset off the symbols.
 * @param pilots The pilots.
 * @param piloted The frame with its pilots, in an array for each receive antenna.
 * @param[out] observation The symbols with H. Its arrays lie in `pilots`, until its next call.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_pilots_estimate(coopdsm_pilots* pilots,
                                                   const coopdsm_complex* const* piloted,
                                                   coopdsm_observation* observation);

#endif
