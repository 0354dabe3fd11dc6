/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/forwarder.h"

#include "schemes/scheme.h"

coopdsm_status forwarder_init(forwarder* self, arena* memory, const coopdsm_scheme* scheme,
                              int index, size_t codewords)
{
    const int relays = coopdsm_scheme_relays(scheme);
    if (relays == 0)
        return INVALID("scheme: this one has no relay");
    if (index < 1 || index > relays)
        return INVALID("index: must be from 1 to %d, the scheme's relays, not %d", relays, index);
    self->needs_crc = settings_is(coopdsm_scheme_settings(scheme), "relay", "crc");
    self->amplifies = scheme->forwarding == FORWARD_AMPLIFY;
    self->nr = coopdsm_scheme_nr(scheme);
    if (self->amplifies && coopdsm_scheme_is_coherent(scheme)) {
        const size_t nt = (size_t)coopdsm_scheme_nt(scheme);
        self->scaled_channel = ARENA_NEW(memory, coopdsm_complex,
                                         codewords * coopdsm_scheme_symbols(scheme, 0) * nt * nt);
        TRY(arena_status(memory));
    }
    return frame_transmitter_init(&self->transmitter, scheme, index, codewords);
}

void forwarder_release(forwarder* self)
{
    frame_transmitter_release(&self->transmitter);
}

/* Antenna a sends what antenna a heard, as far as both exist, at a total mean power of 1. */
static void amplify(forwarder* self, const coopdsm_observation* heard,
                    coopdsm_complex* const* antennas, coopdsm_reception* reception)
{
    const size_t symbols = self->transmitter.codewords * self->transmitter.word_symbols;
    const size_t nt = (size_t)self->transmitter.nt;
    const size_t used = MIN(nt, (size_t)self->nr);
    double energy = 0;
    for (size_t a = 0; a < used; a++)
        for (size_t i = 0; i < symbols; i++)
            energy += power_of(heard->antennas[a][i]);
    const float gain = (float)sqrt((double)symbols / energy);
    if (!(gain > 0 && isfinite(gain)))
        return;
    for (size_t a = 0; a < nt; a++)
        for (size_t i = 0; i < symbols; i++)
            antennas[a][i] = a < used ? gain * heard->antennas[a][i] : 0;
    reception->forwarded = 1;
    reception->error_rate = 0;
    reception->noise_fraction = fminf((float)used * gain * gain * heard->noise, 1);
    if (!self->scaled_channel)
        return;
    for (size_t m = 0; m < heard->channel_count; m++)
        for (size_t i = 0; i < used * nt; i++)
            self->scaled_channel[m * nt * nt + i] =
                gain * heard->channel[m * (size_t)self->nr * nt + i];
    reception->channel = self->scaled_channel;
    reception->channel_count = (uint32_t)heard->channel_count;
}

void forwarder_send(forwarder* self, const relayed_frame* frame, coopdsm_complex* const* antennas,
                    coopdsm_reception* reception)
{
    reception->forwarded = frame->bits && !(frame->crc_failed && self->needs_crc);
    if (reception->forwarded)
        frame_transmitter_send(&self->transmitter, frame->bits, antennas);
    else if (frame->heard)
        amplify(self, frame->heard, antennas, reception);
}
