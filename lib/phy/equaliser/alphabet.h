/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_EQUALISER_ALPHABET_H
#define COOPDSM_PHY_EQUALISER_ALPHABET_H

/* What a payload may send in one symbol, from all its antennas together. */

#include "phy/format.h"
#include "phy/math/signals.h"

typedef struct {
    int columns;
    int senders; /* 2 if each column is a user of its own, and both send at once */
    int phases;  /* that the points are spread over */
    int block;   /* DSM's, which sends from each antenna once. The first is known. 0 for others */
    bool real;   /* as BPSK is */
    bool has_rings;       /* each candidate stands for all points of its modulus */
    bool estimates_noise; /* the detector may measure it anew, and expects it on every antenna */
    float power;          /* of a column */
    float kurtosis;
    size_t count;
    symbol_candidate* candidates;
} symbol_alphabet;

void alphabet_start(symbol_alphabet* alphabet, arena* memory, const burst_format* format,
                    burst_kind kind, int sender);

#endif
