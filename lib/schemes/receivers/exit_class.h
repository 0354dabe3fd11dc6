/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_EXIT_CLASS_H
#define COOPDSM_SCHEMES_RECEIVERS_EXIT_CLASS_H

#include "schemes/scheme.h"

#include <gr-coopdsm/exit.h>

/*
 * An iterative receiver as two stages with log-MAP arithmetic. Their messages are an LLR a bit, or
 * ln P(u)/P(0) for u = 1, 2, 3 a two-bit symbol.
 */
struct exit_class {
    coopdsm_exit_info (*describe)(const coopdsm_scheme* scheme);
    /*
     * NULL if the messages are about the information bits. Otherwise they are about every sender's
     * coded bits, and this gives their places in the mother codeword.
     */
    const uint32_t* (*coded_bits_of)(const coopdsm_scheme* scheme, int sender);
    /*
     * For a first stage that learns from run to run: the runs that it needs to settle on a prior.
     */
    int settling_runs;
    size_t size;
    coopdsm_status (*init)(void* state, arena* memory, const decoder_request* request);
    coopdsm_status (*observe)(void* state, const coopdsm_observation* slots);
    void (*run)(void* state, int stage, const float* prior, float* extrinsic);
    /*
     * May be NULL. Writes into a zeroed message what `stage` passes on straight from the channel.
     */
    void (*channel_part)(const void* state, int stage, float* message);
};

#endif
