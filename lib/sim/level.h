/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SIM_LEVEL_H
#define COOPDSM_SIM_LEVEL_H

/* What all kinds of simulation have in common, and what each one has to provide. */

#include "sim/network.h"

#include <gr-coopdsm/simulation.h>

typedef struct {
    size_t size; /* of its state, which starts zeroed */
    /* Sets the simulation's batch and data_bits. `release` copes if it fails half-way. */
    coopdsm_status (*init)(coopdsm_simulation* sim);
    void (*release)(coopdsm_simulation* sim);
    /* The frames lie within one batch, counted from frame 0. */
    coopdsm_status (*run)(coopdsm_simulation* sim, uint64_t first, size_t frames,
                          coopdsm_counts* counts);
} simulation_level;

extern const simulation_level codeword_level, packet_level, air_level, outage_level;

typedef struct impairment_setting {
    struct impairment_setting* next;
    const char* name;
    const double* values;
    size_t count;
} impairment_setting;

struct coopdsm_simulation {
    arena memory;
    const coopdsm_scheme* scheme;
    coopdsm_settings link;
    const simulation_level* level;
    void* state;
    bool ideal; /* relays, or the two users, know the sent bits */
    bool estimates_noise;
    uint64_t seed;
    double snr_db;
    network network;
    impairment_setting* impairments; /* of the air level, in the order in which they were set */
    size_t batch;
    size_t codewords; /* in a frame */
    size_t data_bits; /* of a frame's information bits; CRCs and headers take the rest */
    /* The frames before one that can have an effect on it, through a noise estimate. */
    size_t history;
    uint64_t next_frame; /* of the last run, if that was at this SNR */
};

static inline void count_frame(coopdsm_counts* counts, size_t bits, uint64_t errors, int iterations)
{
    counts->frames++;
    counts->bits += bits;
    counts->frame_errors += errors > 0;
    counts->bit_errors += errors;
    counts->bit_errors_squared += errors * errors;
    counts->iterations += (uint64_t)iterations;
}

static inline void count_relay_frame(coopdsm_counts* counts, size_t bits, uint64_t errors)
{
    counts->relay_frames++;
    counts->relay_bits += bits;
    counts->relay_frame_errors += errors > 0;
    counts->relay_bit_errors += errors;
}

#endif
