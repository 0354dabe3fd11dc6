/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_FINDINGS_H
#define COOPDSM_PHY_FINDINGS_H

/* What the receiver reports: about one burst, and about the band as a whole. */

#include "phy/format.h"

#include <gr-coopdsm/modem.h>

enum { MOST_SPURS = 8 };

/* A burst as it lies in the stream. */
typedef struct {
    int64_t anchor;
    double offset;  /* samples from the anchor to the first symbol's peak */
    double carrier; /* cycles a symbol */
    bool inverted;  /* I and Q are swapped, and the carrier is that of the signal set right */
} burst_lock;

/* The last three fields are complete once the payload has been heard. */
typedef struct {
    burst_control control;
    burst_lock lock;
    float snr;                         /* Es/N0, the mean over the antennas */
    float antenna_snr[COOPDSM_MAX_NR]; /* the same for each */
    /*
     * |h_i^H h_j| / (|h_i| |h_j|) for the two columns of H that are most alike: 0 if the transmit
     * antennas look unrelated, 1 if they cannot be told apart. NaN with one antenna at either end.
     */
    float transmit_correlation;
    bool inverted;         /* I and Q arrive swapped */
    float delay_spread;    /* rms, in symbols. 0 if no equaliser was needed */
    float blanked;         /* the fraction of the burst's samples that were hit by interference */
    float interference_db; /* a steady neighbour over the noise. 0 if none was found */
} burst_head;

/* Totals since the start, so that the difference of two surveys describes the time between. */
typedef struct {
    int64_t samples;
    int64_t blanked;   /* samples that were hit by interference, as the payloads between showed */
    int64_t preambles; /* clear ones, of any link */

    /* The tones that are being removed now. */
    int spurs;
    float spur_frequencies[MOST_SPURS]; /* cycles a symbol */
    float spur_powers[MOST_SPURS];      /* the mean over the antennas, where full scale is 1 */
} band_survey;

#endif
