/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A tapped delay line whose taps fade independently (uncorrelated scattering):
 *
 *     y[n] = sum over l of a[l] H_l x[n - l],    sum of a[l]^2 = 1.
 *
 * H_0 is the link's flat channel. The others have its Doppler and antenna correlation, and are
 * Rayleigh, because only the first arrival can be a line of sight.
 */
#include "channel/multipath.h"

#include "base/numbers.h"

#include <gr-coopdsm/modem.h>

#include <string.h>

/* Keeps the echoes' draws apart from those of every flat channel. */
enum { ECHO_LINKS = 1 << 20 };

static void set_powers(delay_profile* profile, const double* powers, int length)
{
    double total = 0;
    for (int tap = 0; tap < length; tap++)
        total += powers[tap];
    profile->length = length;
    for (int tap = 0; tap < length; tap++)
        profile->amplitudes[tap] = (float)sqrt(powers[tap] / total);
}

void delay_profile_exponential(delay_profile* profile, double spread)
{
    /* Powers q^l have the RMS spread sqrt(q) / (1 - q). The taps end 35 dB down. */
    const double root = 2 * spread / (1 + sqrt(1 + 4 * spread * spread));
    double powers[MULTIPATH_REACH + 1] = {1};
    int length = 1;
    for (; length <= MULTIPATH_REACH && powers[length - 1] * root * root > from_db(-35); length++)
        powers[length] = powers[length - 1] * root * root;
    set_powers(profile, powers, length);
}

void delay_profile_of_taps(delay_profile* profile, const double* pairs, size_t taps)
{
    double powers[MULTIPATH_REACH + 1] = {0};
    int length = 1;
    for (size_t tap = 0; tap < taps; tap++) {
        const int delay = (int)lround(pairs[2 * tap]);
        powers[delay] += from_db(pairs[2 * tap + 1]);
        length = MAX(length, delay + 1);
    }
    set_powers(profile, powers, length);
}

static coopdsm_status start_echoes(multipath_channel* channel, const coopdsm_settings* settings,
                                   coopdsm_settings* scattered, uint32_t link)
{
    for (size_t i = 0; coopdsm_setting_at(i); i++) {
        const char* name = coopdsm_setting_at(i)->name;
        if (choice_index("rice-k|channel-file", name) < 0)
            TRY(settings_adopt(scattered, settings, name, NULL));
    }
    return coopdsm_channel_create(scattered, channel->nt, channel->nr, ECHO_LINKS + link,
                                  &channel->echoes);
}

coopdsm_status multipath_start(multipath_channel* channel, const coopdsm_settings* settings, int nt,
                               int nr, uint32_t link)
{
    *channel = (multipath_channel){.nt = nt, .nr = nr};
    TRY(coopdsm_channel_create(settings, nt, nr, link, &channel->first));
    if (settings_is(settings, "fading", "awgn"))
        return COOPDSM_OK;
    coopdsm_settings scattered = {0};
    const coopdsm_status status = start_echoes(channel, settings, &scattered, link);
    settings_clear(&scattered);
    return status;
}

void multipath_release(multipath_channel* channel)
{
    coopdsm_channel_destroy(channel->first);
    coopdsm_channel_destroy(channel->echoes);
}

void multipath_apply(const multipath_channel* channel, const delay_profile* profile, uint64_t frame,
                     uint64_t position, size_t count, const coopdsm_complex* const* in,
                     coopdsm_complex* const* out)
{
    if (profile->length == 1) {
        coopdsm_channel_apply(channel->first, frame, position, count, in, out, NULL);
        return;
    }
    coopdsm_complex faded[COOPDSM_MAX_NR][MULTIPATH_BLOCK];
    coopdsm_complex* tap_out[COOPDSM_MAX_NR];
    for (int antenna = 0; antenna < channel->nr; antenna++) {
        tap_out[antenna] = faded[antenna];
        memset(out[antenna], 0, count * sizeof *out[antenna]);
    }
    bool is_first = true;
    for (int tap = 0; tap < profile->length; tap++) {
        const float amplitude = profile->amplitudes[tap];
        if (amplitude == 0)
            continue;
        const coopdsm_complex* delayed[COOPDSM_MAX_NT];
        for (int antenna = 0; antenna < channel->nt; antenna++)
            delayed[antenna] = in[antenna] - tap;
        if (is_first || !channel->echoes)
            coopdsm_channel_apply(channel->first, frame, position, count, delayed, tap_out, NULL);
        else
            coopdsm_channel_apply(channel->echoes, frame * (MULTIPATH_REACH + 1) + (uint64_t)tap,
                                  position, count, delayed, tap_out, NULL);
        is_first = false;
        for (int antenna = 0; antenna < channel->nr; antenna++)
            for (size_t i = 0; i < count; i++)
                out[antenna][i] += amplitude * faded[antenna][i];
    }
}
