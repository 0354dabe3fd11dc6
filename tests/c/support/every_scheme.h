/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_C_EVERY_SCHEME_H
#define COOPDSM_TESTS_C_EVERY_SCHEME_H

#include "check.h"

#include <gr-coopdsm/scheme.h>

typedef void scheme_check(const coopdsm_scheme* scheme, const coopdsm_settings* settings);

static inline void check_scheme(scheme_check* check, const char* start, const char* rest)
{
    static const char* const receivers[] = {"paper", "fast", "best"};
    for (size_t r = 0; r < COUNT_OF(receivers); r++) {
        coopdsm_settings* settings = settings_of("scheme=%s receiver=%s sr-gain=3 iterations=2 %s",
                                                 start, receivers[r], rest);
        coopdsm_scheme* scheme = NULL;
        check_ok(coopdsm_scheme_create(settings, &scheme));
        check(scheme, settings);
        coopdsm_scheme_destroy(scheme);
        coopdsm_settings_destroy(settings);
    }
}

/* Every scheme with every receiver, short frames and a real relay; then the rarer code paths. */
static inline void check_every_scheme(scheme_check* check)
{
    const char* name;
    for (size_t i = 0; (name = coopdsm_scheme_name_at(i)); i++)
        check_scheme(check, name, strstr(name, "rmc") ? "" : "info-bits=128");
    check_scheme(check, "gdmtc", "info-bits=128 relays=3 relay=crc nt=2 doppler=0.001 rice-k=3");
    check_scheme(check, "tc", "info-bits=128 nt=2 constellation=16qam polynomials=13,15");
    check_scheme(check, "gdmtc", "info-bits=128 modem=sm fading=symbol");
    check_scheme(check, "drmc", "rm-code=3,6 modem=dsm nt=2");
    check_scheme(check, "drmc", "algorithm=hard");
    check_scheme(check, "dscc", "info-bits=128 modem=sm relays=2");
    check_scheme(check, "tc", "info-bits=128 nt=2 forward=repeat correlation=0.3");
}

#endif
