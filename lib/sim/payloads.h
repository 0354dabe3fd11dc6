/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SIM_PAYLOADS_H
#define COOPDSM_SIM_PAYLOADS_H

/* The packets that the levels above the codeword send, and how their losses count. */

#include "sim/level.h"

#include <gr-coopdsm/nodes.h>

typedef struct {
    size_t size; /* of one user's */
    uint8_t* bytes[2];
} payloads;

/* Also sets the simulation's codewords and data_bits. */
coopdsm_status payloads_init(payloads* p, coopdsm_simulation* sim);

/* The packet of a user, or of the source as user 0. It holds until the next call for that user. */
coopdsm_packet payloads_draw(payloads* p, const coopdsm_simulation* sim, uint64_t frame, int user);

/*
 * Nothing is delivered of a lost packet, so half of its bits count as wrong, as a guess would be.
 */
uint64_t payload_errors(const coopdsm_packet* sent, const coopdsm_reception* reception);

#endif
