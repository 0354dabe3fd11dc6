/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SIM_SIMULATION_H
#define COOPDSM_SIM_SIMULATION_H

#include "nodes/forwarder.h"
#include "schemes/scheme.h"
#include "sim/path.h"

#include <gr-coopdsm/simulation.h>
#include <gr-coopdsm/transmitter.h>
#include <gr-coopdsm/two_users.h>

/* A sender, and for one that listens first, the way to it and what it made of a batch. */
typedef struct {
    coopdsm_transmitter* transmitter; /* of the source or a user */
    forwarder forwarder;              /* of a relay */
    path outgoing;
    path incoming;
    coopdsm_receiver* receiver;
    uint8_t* bits;
    coopdsm_report* reports;
} simulated_sender;

struct coopdsm_simulation {
    arena memory;
    const coopdsm_scheme* scheme;
    coopdsm_settings link;
    bool ideal;       /* relays, or the two users, know the sent bits */
    size_t data_bits; /* of a frame's information bits; a CRC takes the rest */
    size_t batch;
    uint64_t seed;
    simulated_sender senders[COOPDSM_MAX_SENDERS];
    coopdsm_exchange* exchange;
    coopdsm_receiver* destination;
    signal_buffer signal;
    uint8_t* sent;
    uint8_t* decoded;
    coopdsm_report* reports;
};

/* As coopdsm_simulation_create, but with an ideal side link if `ideal` says so. */
coopdsm_status simulation_create(const coopdsm_scheme* scheme, const coopdsm_settings* settings,
                                 bool ideal, coopdsm_simulation** simulation);

coopdsm_status simulation_set_snr(coopdsm_simulation* sim, double snr_db);

/* Draws the bits of a frame into its place in the batch. */
void simulation_draw(coopdsm_simulation* sim, uint64_t frame, size_t place);

/* Sends a frame over every path to the destination. Relays must have decoded it by then. */
coopdsm_status simulation_carry(coopdsm_simulation* sim, uint64_t frame, size_t place,
                                coopdsm_observation* slots, coopdsm_counts* counts);

#endif
