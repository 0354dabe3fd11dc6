/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_TRELLIS_TTCM_DECODER_H
#define COOPDSM_CODES_TRELLIS_TTCM_DECODER_H

/*
 * Symbol-wise iterative decoding of a ttcm_code. Each component takes the product of the others'
 * outputs as its prior, and gives out P(u | its channel, that prior) / prior. Channel and extrinsic
 * cannot be split, as a symbol's systematic and parity bits have the same noise.
 */

#include "codes/convolutional/lane_layout.h"
#include "codes/siso.h"
#include "codes/trellis/ttcm.h"

typedef struct {
    float* channel; /* in the component's own order */
    float* output;  /* beliefs, in the order of the symbols */
    uint32_t* lanes_in;
    uint32_t* lanes_out;
} ttcm_component;

typedef struct {
    int components; /* that can be heard */
    bool log_map;
    int iterations;
    int inner_iterations; /* of the first two components, for each run of the third */
    bool early_stop;
} ttcm_options;

typedef struct {
    const ttcm_code* code;
    ttcm_options options;
    lane_layout layout;
    size_t plane; /* floats */
    ttcm_component components[TTCM_MAX_COMPONENTS];
    float third_error_rate; /* of the symbols that its encoder was given */
    uint32_t* places;
    uint32_t* homes; /* the place of each symbol's metrics in the component that owns them */
    float* work[3];
    float* boundaries;
    float* scratch;
    float* decisions;
    siso_decision decision;
} ttcm_decoder;

coopdsm_status ttcm_decoder_init(ttcm_decoder* d, arena* memory, const ttcm_code* code,
                                 const ttcm_options* options);

/*
 * On a ttcm_decoder. The first part is 8 metrics a symbol, the second the third component's LLRs.
 */
extern const siso_class ttcm_siso;

/* The steps of `decode`, for EXIT charts. This starts a frame, and either input may be NULL. */
void ttcm_decoder_load(ttcm_decoder* d, const float* metrics, const float* parity_llrs);

/* Renews one component's output from the product of the others'. */
void ttcm_decoder_run(ttcm_decoder* d, int component);

/* The inner iterations of the first two components. */
void ttcm_decoder_run_inner(ttcm_decoder* d);

#endif
