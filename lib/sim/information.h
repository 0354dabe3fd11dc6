/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SIM_INFORMATION_H
#define COOPDSM_SIM_INFORMATION_H

/*
 * The mutual information of a modem on one known channel, by Monte Carlo. With equally likely
 * blocks x, it is the mean over the received y of
 *     the sum over x of p(x | y) log2 (p(x | y) / p(x)),
 * which scatters far less from one y to the next than the term of the sent x alone.
 * DSM's blocks are taken to be uniform over the whole group of permutations and phases, which is an
 * upper bound. The sum over the permutations is then a permanent.
 */

#include "channel/random.h"
#include "modem/modem_spec.h"

#include <gr-coopdsm/modem.h>

typedef struct {
    const modem_spec* spec;
    int rows; /* of H */
    int columns;
    bool two_users; /* each column is a user's, and both send at once */
    /* H[row][column], scaled to a noise variance of 1. */
    coopdsm_complex gains[DETECTOR_MAX_NR * COOPDSM_MAX_NT];
    random_stream stream;
    /* Over the blocks drawn so far, in bits a block. */
    size_t blocks;
    double sum;
    double sum_of_squares;
} information_estimate;

/* Draws more blocks, up to `blocks` in all. */
void information_refine(information_estimate* e, size_t blocks);

#endif
