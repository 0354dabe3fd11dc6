/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_INTERFERENCE_SCREEN_H
#define COOPDSM_PHY_INTERFERENCE_SCREEN_H

/* Finds the hits in a payload as it arrives, and the direction that each comes from. */

#include "phy/interference/hits.h"
#include "phy/math/matrix.h"

/* What the head says that a clean payload will look like, after the whitener. */
typedef struct {
    matrix covariance;
    float energy_variance; /* of |H x|^2 from symbol to symbol, over its mean squared */
    float latest_energy; /* of a symbol at the head's end, which a moving channel may have raised */
    bool complete;       /* every transmit antenna was in the head */
    /*
     * The columns of H as unit rows, if faint hits are to be looked for. Otherwise it has no rows.
     */
    matrix directions;
    float movement; /* the energy that leaves a column in k symbols, over k^2 */
} payload_forecast;

typedef struct {
    int antennas;
    payload_forecast forecast;
    bool counts_leak;
    float shape;
    float least_level;
    float level; /* a clean symbol's energy */
    size_t done;
    size_t hit_symbols;

    size_t count;
    hit_span* hits;
    coopdsm_complex* weights; /* [hit][antenna][antenna]: R^-1/2, for the noise R during the hit */
    float* kept;              /* [symbol]: 1, or in a hit the fraction of the signal's SNR left */
    signals scratch;
} payload_screen;

void screen_start(payload_screen* screen, arena* memory, int antennas, size_t most_symbols);
/*
 * `counts_leak` adds what a null lets through to R. That suits a coherent detector. One that weighs
 * twice would erase symbols that are still of use.
 */
void screen_begin(payload_screen* screen, const payload_forecast* forecast, bool counts_leak);

/* Looks at the next symbols, MATCH_SYMBOLS at most. Returns the energy of those that are clean. */
double screen_examine(payload_screen* screen, const signals* symbols, size_t count);

/*
 * Multiplies the symbols that were hit by R^-1/2, `times` times. symbols[0] is number `first` of
 * those examined. Once makes the noise white again, and twice weighs them as a correlator should.
 */
void screen_weigh(const payload_screen* screen, const signals* symbols, size_t first, size_t count,
                  int times);
/* R^-1/2 of one hit. */
void screen_weight(const payload_screen* screen, size_t hit, matrix* weight);

#endif
