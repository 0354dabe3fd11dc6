/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_FUZZ_SCHEME_FROM_TEXT_H
#define COOPDSM_TESTS_FUZZ_SCHEME_FROM_TEXT_H

#include <gr-coopdsm/scheme.h>

#include <stdio.h>
#include <stdlib.h>

enum { RECEIVERS = 3 };

/* From "name=value name=value", with one of the RECEIVERS. */
static inline coopdsm_scheme* scheme_from_text(const char* text, size_t receiver)
{
    static const char* const receivers[RECEIVERS] = {"paper", "fast", "best"};
    coopdsm_settings* settings = NULL;
    coopdsm_scheme* scheme = NULL;
    if (coopdsm_settings_create(&settings))
        abort();
    coopdsm_settings_set(settings, "receiver", receivers[receiver]);
    /* Under a fuzzer, the search for a matched one would look like a hang. */
    coopdsm_settings_set(settings, "interleaver", "random");
    char name[32];
    char value[32];
    for (int used; sscanf(text, " %31[^=]=%31s%n", name, value, &used) == 2; text += used)
        if (coopdsm_settings_set(settings, name, value))
            abort();
    if (coopdsm_scheme_create(settings, &scheme))
        abort();
    coopdsm_settings_destroy(settings);
    return scheme;
}

#endif
