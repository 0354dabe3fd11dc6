/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_NODES_FORWARDER_H
#define COOPDSM_NODES_FORWARDER_H

/* What a relay does with a frame. The relay node and the simulator both use it. */

#include "nodes/frame_transmitter.h"

typedef struct {
    frame_transmitter transmitter;
    bool needs_crc;
    bool amplifies;
    int nr;
    coopdsm_complex* scaled_channel; /* for a coherent modem that is amplified */
} forwarder;

/* `index` is the relay's sender number, and `codewords` says how many make a frame. */
coopdsm_status forwarder_init(forwarder* self, arena* memory, const coopdsm_scheme* scheme,
                              int index, size_t codewords);
void forwarder_release(forwarder* self);

/* With neither bits nor samples, nothing arrived. */
typedef struct {
    const uint8_t* bits; /* as decoded */
    bool crc_failed;
    const coopdsm_observation*
        heard; /* in place of bits, to be amplified. It has its noise given */
} relayed_frame;

/*
 * Writes the relay's slot, or leaves `antennas` alone if the relay keeps silent. Sets `forwarded`
 * and what an amplifying relay reports.
 */
void forwarder_send(forwarder* self, const relayed_frame* frame, coopdsm_complex* const* antennas,
                    coopdsm_reception* reception);

/* Gives the destination's observation of a relay's slot what that relay has reported. */
static inline void observation_add_report(coopdsm_observation* slot,
                                          const coopdsm_reception* report)
{
    slot->sender_error_rate = report->error_rate;
    slot->sender_noise_fraction = report->noise_fraction;
    slot->sender_channel = report->channel;
    slot->sender_channel_count = report->channel_count;
}

#endif
