/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which links a scheme has, and what they are like. */
#include "schemes/links.h"
#include "schemes/scheme.h"

#include <gr-coopdsm/channel.h>
#include <gr-coopdsm/two_users.h>

bool link_has_side(const coopdsm_scheme* scheme)
{
    return scheme->relays > 0 || coopdsm_exchange_symbols(scheme) > 0;
}

coopdsm_status link_side_settings(const coopdsm_settings* link, coopdsm_settings* side)
{
    TRY(settings_adopt(side, link, "seed", NULL));
    TRY(coopdsm_settings_set(side, "fading", coopdsm_settings_get(link, "sr-fading")));
    TRY(coopdsm_settings_set(side, "rice-k", coopdsm_settings_get(link, "sr-rice-k")));
    if (settings_is(side, "fading", "awgn"))
        return COOPDSM_OK;
    TRY(settings_adopt(side, link, "correlation", NULL));
    TRY(settings_adopt(side, link, "rx-correlation", NULL));
    if (!settings_is(side, "fading", "frame"))
        return COOPDSM_OK;
    TRY(settings_adopt(side, link, "doppler", NULL));
    return settings_has(side, "rice-k") ? COOPDSM_OK
                                        : settings_adopt(side, link, "channel-file", NULL);
}

static coopdsm_status check_fading(const coopdsm_scheme* scheme, const coopdsm_settings* link,
                                   const char* name, int nt)
{
    if (settings_is(link, name, "symbol") && !coopdsm_scheme_is_coherent(scheme))
        return INVALID("%s: dsm compares each block with the one before, so it cannot work when H "
                       "changes every symbol; use frame, with doppler if you like",
                       name);
    if (settings_is(link, name, "awgn") && nt > 1)
        return INVALID("%s: awgn makes all gains 1, so %d antennas that send could not be told "
                       "apart; use frame%s",
                       name, nt, scheme->users > 1 ? " or symbol" : ", or the modem single");
    return COOPDSM_OK;
}

static coopdsm_status resolve_gains(const coopdsm_scheme* scheme, const coopdsm_settings* given,
                                    coopdsm_settings* link)
{
    if (settings_has(given, "sr-snr") && settings_has(given, "sr-gain"))
        return INVALID("sr-gain: give either it or sr-snr, not both");
    if (scheme->relays == 0)
        return COOPDSM_OK;
    if (settings_has(given, "relay-position") &&
        (settings_has(given, "sr-gain") || settings_has(given, "rd-gain")))
        return INVALID("relay-position: it sets sr-gain and rd-gain, so give either it or those");
    TRY(settings_adopt(link, given, "relay-position",
                       coopdsm_settings_get(link, "relay-position")));
    TRY(coopdsm_settings_set(link, "rd-gain", "0"));
    if (settings_has(link, "relay-position")) {
        const double position = settings_real(link, "relay-position", 0);
        TRY(settings_set_real(link, "sr-gain", -20 * log10(position)));
        TRY(settings_set_real(link, "rd-gain", -20 * log10(1 - position)));
        TRY(coopdsm_settings_set(link, "relay-position", NULL));
    }
    return settings_adopt(link, given, "rd-gain", coopdsm_settings_get(link, "rd-gain"));
}

static coopdsm_status resolve_side(const coopdsm_scheme* scheme, const coopdsm_settings* given,
                                   coopdsm_settings* link)
{
    TRY(resolve_gains(scheme, given, link));
    /* Describing the link's fading asks for a real link. */
    const bool described = settings_has(given, "sr-fading") || settings_has(given, "sr-rice-k");
    TRY(settings_adopt(link, given, "sr-gain",
                       settings_text(link, "sr-gain", described ? "0" : NULL)));
    TRY(settings_adopt(link, given, "sr-snr", settings_has(link, "sr-gain") ? NULL : "ideal"));
    if (settings_has(link, "sr-snr"))
        TRY(coopdsm_settings_set(link, "sr-gain", NULL));
    if (settings_is(link, "sr-snr", "ideal"))
        return COOPDSM_OK;
    TRY(settings_adopt(link, given, "sr-fading", coopdsm_settings_get(link, "fading")));
    const bool still = settings_is(link, "sr-fading", "awgn");
    TRY(settings_adopt(link, given, "sr-rice-k",
                       still ? NULL : coopdsm_settings_get(link, "rice-k")));
    if (still && settings_has(link, "sr-rice-k"))
        return INVALID("sr-rice-k: it needs sr-fading frame or symbol, not awgn");
    return check_fading(scheme, link, "sr-fading", coopdsm_scheme_nt(scheme));
}

static coopdsm_status resolve_antennas(const coopdsm_scheme* scheme, const coopdsm_settings* given,
                                       coopdsm_settings* link)
{
    /* Two users stand apart, so only the base station's antennas are correlated. */
    if (settings_real(given, "correlation", 0) > 0)
        TRY(coopdsm_settings_set(link, scheme->users > 1 ? "rx-correlation" : "correlation",
                                 coopdsm_settings_get(given, "correlation")));
    TRY(settings_adopt(link, given, "rx-correlation",
                       coopdsm_settings_get(link, "rx-correlation")));
    TRY(settings_adopt(link, given, "channel-file", NULL));
    return settings_has(link, "channel-file") ? settings_adopt(link, given, "fading", "frame")
                                              : COOPDSM_OK;
}

static coopdsm_status resolve(const coopdsm_scheme* scheme, const coopdsm_settings* given,
                              coopdsm_settings* link)
{
    const int columns = coopdsm_scheme_nt(scheme) * scheme->users;
    TRY(settings_adopt_defaults(link, given, scheme->class->link_defaults));
    TRY(settings_adopt(link, given, "seed", "1"));
    TRY(settings_adopt(link, given, "rice-k", NULL));
    if (settings_real(given, "doppler", 0) > 0) {
        TRY(settings_adopt(link, given, "doppler", NULL));
        TRY(settings_adopt(link, given, "fading", "frame"));
    }
    TRY(resolve_antennas(scheme, given, link));
    TRY(check_fading(scheme, link, "fading", columns));
    coopdsm_channel* trial = NULL;
    TRY(coopdsm_channel_create(link, columns, coopdsm_scheme_nr(scheme), 0, &trial));
    coopdsm_channel_destroy(trial);
    return link_has_side(scheme) ? resolve_side(scheme, given, link) : COOPDSM_OK;
}

coopdsm_status coopdsm_link_resolve(const coopdsm_scheme* scheme, const coopdsm_settings* settings,
                                    coopdsm_settings* resolved)
{
    REQUIRE(scheme);
    REQUIRE(resolved);
    coopdsm_settings link = {0};
    coopdsm_status status = resolve(scheme, settings, &link);
    const coopdsm_setting_info* info;
    for (size_t i = 0; status == COOPDSM_OK && (info = coopdsm_setting_at(i)); i++)
        if (info->group == COOPDSM_SETTING_LINK)
            status = settings_adopt(resolved, &link, info->name, NULL);
    settings_clear(&link);
    return status;
}
