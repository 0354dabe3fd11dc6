/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_TRELLIS_TTCM_DECODER_H
#define COOPDSM_CODES_TRELLIS_TTCM_DECODER_H

#include "codes/convolutional/lane_layout.h"
#include "codes/trellis/ttcm.h"

#define BIT_ERRORS_PER_SYMBOL_ERROR (4.0f / 3)

typedef struct {
    float* channel; /* in the component's own order */
    float* output;  /* beliefs, in the order of the symbols */
    uint32_t* lanes_in;
    uint32_t* lanes_out;
} ttcm_component;

typedef struct {
    const ttcm_code* code;
    bool exact;
    lane_layout layout;
    size_t plane; /* floats */
    int component_count;
    ttcm_component components[TTCM_MAX_COMPONENTS];
    float relay_error_rate; /* of its symbols */
    uint32_t* places;
    uint32_t* homes; /* the place of each symbol's metrics in the component that owns them */
    float* work[3];
    float* boundaries;
    float* scratch;
    float* decisions;
    float error_rate;
} ttcm_decoder;

coopdsm_status ttcm_decoder_init(ttcm_decoder* d, arena* memory, const ttcm_code* code,
                                 int components, bool exact);

/* Starts a frame from 8 metrics a symbol and the relay's LLRs. Either may be NULL. */
void ttcm_decoder_load(ttcm_decoder* d, const float* metrics, const float* relay_llrs);

/* Renews one component's output from the product of the others'. */
void ttcm_decoder_run(ttcm_decoder* d, int component);

/* Decides every symbol, and returns whether all are certain. */
bool ttcm_decoder_decide(ttcm_decoder* d);

/* The last decisions. */
void ttcm_decoder_read(const ttcm_decoder* d, uint8_t* bits);

#endif
