/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BENCH_BASELINES_H
#define COOPDSM_BENCH_BASELINES_H

/* The textbook ways, compiled with the same options as the library, to measure it against. */

#include "schemes/scheme.h"

/* LLRs from the likelihood of every one of a DSM block's 2^W values. For PSK. */
void brute_force_dsm(const modem_spec* spec, const coopdsm_observation* observation, size_t bits,
                     float* llrs);

/* Soft ML decoding as a loop over a table of all codewords. */
typedef struct {
    const coopdsm_scheme* scheme;
    size_t length;
    float* signs;
} plain_ml;

coopdsm_status plain_ml_init(plain_ml* decoder, arena* memory, const coopdsm_scheme* scheme);
void plain_ml_decode(const plain_ml* decoder, const float* const* llrs, uint8_t* bits);

#endif
