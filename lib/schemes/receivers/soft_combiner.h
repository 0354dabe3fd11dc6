/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_SOFT_COMBINER_H
#define COOPDSM_SCHEMES_RECEIVERS_SOFT_COMBINER_H

/*
 * Hybrid ARQ for any receiver. Copies of a sender's part come through independent channels, so
 * their log-likelihoods add. One copy is there as samples, and the others as the sum E of their
 * soft values. The decoder gets L + E for the detector's output L, and a detector that iterates
 * gets the decoder's extrinsic values + E as its priors.
 */

#include "schemes/scheme.h"

/* For one codeword, by sender. Any may be NULL. */
typedef struct {
    const float* earlier[COOPDSM_MAX_SENDERS]; /* E */
    float* latest[COOPDSM_MAX_SENDERS];        /* takes L, to be part of a later E */
} soft_history;

typedef struct soft_combiner soft_combiner;

typedef struct {
    siso_decoder inner;
    soft_combiner* combiner;
    bool is_final; /* its expected errors can be compared with those of other attempts */
} combining_decoder;

struct soft_combiner {
    const coopdsm_scheme* scheme;
    soft_history history;
    float* sums[COOPDSM_MAX_SENDERS];
    const float* detected[COOPDSM_MAX_SENDERS];
    siso_part parts[CODE_MAX_PARTS];
    float fewest_errors; /* of the attempt whose L was kept */
    combining_decoder decoders[2];
};

void soft_combiner_init(soft_combiner* self, arena* memory, const coopdsm_scheme* scheme);

/* Puts it in front of the iterative receiver's decoders. `quick` may be empty. */
void soft_combiner_wrap(soft_combiner* self, siso_decoder* decoder, siso_decoder* quick);

/* Before each codeword. */
void soft_combiner_begin(soft_combiner* self, const soft_history* history);

/* For a receiver that detects once: keeps `soft`, and points it at the sums. */
void soft_combiner_add(soft_combiner* self, const float* soft[COOPDSM_MAX_SENDERS]);

#endif
