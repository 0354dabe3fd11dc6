/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_NODES_FORWARDER_H
#define COOPDSM_NODES_FORWARDER_H

/* What a relay does with a frame that it has decoded. The relay node and the simulator both use it.
 */

#include "nodes/frame_transmitter.h"

typedef struct {
    frame_transmitter transmitter;
    bool needs_crc;
} forwarder;

/* `index` is the relay's sender number, and `codewords` says how many make a frame. */
coopdsm_status forwarder_init(forwarder* self, const coopdsm_scheme* scheme, int index,
                              size_t codewords);
void forwarder_release(forwarder* self);

typedef struct {
    const uint8_t* bits; /* as decoded. NULL if nothing arrived */
    bool crc_failed;
} relayed_frame;

/* Writes the relay's slot and returns true, or leaves `antennas` alone if the relay keeps silent.
 */
bool forwarder_send(forwarder* self, const relayed_frame* frame, coopdsm_complex* const* antennas);

#endif
