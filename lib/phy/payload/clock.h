/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_PAYLOAD_CLOCK_H
#define COOPDSM_PHY_PAYLOAD_CLOCK_H

/* Follows the sender's clock through a payload. */

#include "phy/math/signals.h"
#include "phy/math/trackers.h"

/* The value is how late the symbols are against the head's timing, in symbols. */
typedef line_tracker symbol_clock;

/* The head had this SNR, summed over the antennas, and its middle lies `symbols` back. */
void clock_begin(symbol_clock* clock, double snr, double symbols);
void clock_advance(symbol_clock* clock, double symbols);
void clock_correct(symbol_clock* clock, double error, double variance);

/* Short payloads end before the clocks can part by enough to matter. */
bool clock_matters(const symbol_clock* clock, double symbols_left, double snr);

/*
 * Measures MATCH_SYMBOLS symbols on a flat channel, and corrects the clock. halfway[k] lies half a
 * symbol before symbols[k]. The noise has unit power, and symbols whose `kept` is below 1 were hit.
 */
void clock_measure(symbol_clock* clock, const signals* symbols, const signals* halfway,
                   const float* kept, double snr);

#endif
