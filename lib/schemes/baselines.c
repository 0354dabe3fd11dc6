/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The two relays that distributed codes are measured against: one repeats, and one amplifies. */
#include "schemes/baselines.h"

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother)
{
    (void)sender;
    scheme->without_relay[0]->class->encode(scheme->without_relay[0], 0, bits, mother);
}

coopdsm_status add_baseline_relay(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    if (!settings_has(given, "forward"))
        return COOPDSM_OK;
    if (scheme_senders(scheme) > 1)
        return INVALID("forward: it adds a relay to a scheme with one sender, and %s has %s",
                       scheme->class->name, scheme->relays ? "a relay already" : "two users");
    const bool repeats = settings_is(given, "forward", "repeat");
    TRY(settings_adopt(&scheme->settings, given, "forward", NULL));
    if (repeats)
        TRY(settings_adopt(&scheme->settings, given, "relay", "always"));

    coopdsm_scheme* copies = ARENA_NEW(&scheme->memory, coopdsm_scheme, 2);
    scheme_class* class = ARENA_NEW(&scheme->memory, scheme_class, 1);
    TRY(arena_status(&scheme->memory));
    for (int i = 0; i < 2; i++) {
        copies[i] = *scheme;
        copies[i].senders[0].modem.nr *= 1 + i;
    }
    *class = *scheme->class;
    class->encode = encode;
    scheme->class = class;
    scheme->without_relay[0] = &copies[0];
    scheme->without_relay[1] = &copies[1];
    scheme->forwarding = repeats ? FORWARD_REPEAT : FORWARD_AMPLIFY;
    scheme->relays = 1;
    scheme->senders[1] = scheme->senders[0];
    return COOPDSM_OK;
}
