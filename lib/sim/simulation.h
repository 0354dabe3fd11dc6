/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SIM_SIMULATION_H
#define COOPDSM_SIM_SIMULATION_H

/* The steps of the codeword level, for those who look at its frames one by one. */

#include "sim/level.h"

/* A simulation of codewords at this SNR, whose relays know the sent bits if `ideal` says so. */
coopdsm_status simulation_of_codewords(const coopdsm_scheme* scheme,
                                       const coopdsm_settings* settings, bool ideal, double snr_db,
                                       coopdsm_simulation** simulation);

/* Draws the bits of a frame into its place in the batch, and returns them. */
const uint8_t* simulation_draw(coopdsm_simulation* sim, uint64_t frame, size_t place);

/* Sends a frame over every path to the destination. Relays must have decoded it by then. */
coopdsm_status simulation_carry(coopdsm_simulation* sim, uint64_t frame, size_t place,
                                coopdsm_observation* slots, coopdsm_counts* counts);

#endif
