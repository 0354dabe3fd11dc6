/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SIM_NETWORK_H
#define COOPDSM_SIM_NETWORK_H

/* The channels between the nodes of a simulation. */

#include "schemes/scheme.h"
#include "sim/path.h"

typedef struct {
    path outgoing[COOPDSM_MAX_SENDERS]; /* to the destination. Two users have the first together */
    path incoming[COOPDSM_MAX_SENDERS]; /* to a relay, or to a user from the other */
    signal_buffer signal;               /* room for any sender's frame */
} network;

typedef struct {
    size_t codewords; /* in a frame */
    bool side_links;
    bool hides_noise; /* from the receivers */
} network_options;

/* `link` is resolved. */
coopdsm_status network_init(network* n, arena* memory, const coopdsm_scheme* scheme,
                            const coopdsm_settings* link, network_options options);
void network_release(network* n);

/*
 * The SNRs in dB of a sender's way to the destination, and of the side links. Ideal ones have 200.
 */
double outgoing_snr(const coopdsm_settings* link, int sender, double snr_db);
double incoming_snr(const coopdsm_scheme* scheme, const coopdsm_settings* link, double snr_db);

void network_set_snr(network* n, const coopdsm_scheme* scheme, const coopdsm_settings* link,
                     double snr_db);

#endif
