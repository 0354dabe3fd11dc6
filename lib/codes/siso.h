/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_SISO_H
#define COOPDSM_CODES_SISO_H

/*
 * The soft-in soft-out decoder, as an iterative receiver sees any code.
 *
 * A codeword arrives in parts, each through a channel of its own. For a coded bit c with the input
 * L(c), the decoder works out L(c | all inputs, the code), and gives back the extrinsic value
 *     L(c | all inputs, the code) - L(c),
 * which a detector can take as a prior without hearing its own output again.
 */

#include <stdbool.h>
#include <stdint.h>

enum { CODE_MAX_PARTS = 4 };

/* What is known of one part. */
typedef struct {
    const float* soft; /* an LLR a bit, or 8 metrics a TCM symbol. NULL if the part is missing */
    /*
     * May be NULL: log-likelihoods as [block][label], which also say how a block's bits err
     * together.
     */
    const float* metrics;
    /* The part's encoder may have had the information bits wrong, each with this probability. */
    float error_rate;
} siso_part;

typedef struct {
    int iterations;   /* since the decoder last started afresh */
    float error_rate; /* the fraction of the decided bits that it expects to be wrong */
} siso_decision;

typedef struct {
    /*
     * Decodes from CODE_MAX_PARTS parts. Unless `afresh`, it goes on from what it has learnt of the
     * same codeword. Returns whether it has converged, so that more work would change nothing.
     */
    bool (*decode)(void* state, const siso_part* parts, bool afresh);
    /* In the order of the part's input. NULL for a decoder that is run once. */
    void (*extrinsics)(void* state, int part, float* llrs);
    siso_decision (*decide)(void* state, uint8_t* bits);
} siso_class;

typedef struct {
    const siso_class* class;
    void* state;
} siso_decoder;

#endif
