/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/forwarder.h"

#include "base/settings.h"

coopdsm_status forwarder_init(forwarder* self, const coopdsm_scheme* scheme, int index,
                              size_t codewords)
{
    const int relays = coopdsm_scheme_relays(scheme);
    if (relays == 0)
        return INVALID("scheme: this one has no relay");
    if (index < 1 || index > relays)
        return INVALID("index: must be from 1 to %d, the scheme's relays, not %d", relays, index);
    self->needs_crc = settings_is(coopdsm_scheme_settings(scheme), "relay", "crc");
    return frame_transmitter_init(&self->transmitter, scheme, index, codewords);
}

void forwarder_release(forwarder* self)
{
    frame_transmitter_release(&self->transmitter);
}

bool forwarder_send(forwarder* self, const relayed_frame* frame, coopdsm_complex* const* antennas)
{
    if (!frame->bits || (frame->crc_failed && self->needs_crc))
        return false;
    frame_transmitter_send(&self->transmitter, frame->bits, antennas);
    return true;
}
