/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BASE_SETTINGS_H
#define COOPDSM_BASE_SETTINGS_H

#include "base/error.h"

#include <gr-coopdsm/settings.h>

#include <stdbool.h>

enum { MAX_SETTINGS = 48 };

struct coopdsm_settings {
    char* values[MAX_SETTINGS];
};

/* Values were checked when they were set, so reading them cannot fail. */
bool settings_has(const coopdsm_settings* settings, const char* name);
bool settings_is(const coopdsm_settings* settings, const char* name, const char* value);
const char* settings_text(const coopdsm_settings* settings, const char* name, const char* fallback);
uint64_t settings_integer(const coopdsm_settings* settings, const char* name, uint64_t fallback);
double settings_real(const coopdsm_settings* settings, const char* name, double fallback);

coopdsm_status settings_set_integer(coopdsm_settings* settings, const char* name, uint64_t value);
coopdsm_status settings_set_real(coopdsm_settings* settings, const char* name, double value);

/* Copies one setting from `given` to `resolved`, or else stores `fallback`, which may be NULL. */
coopdsm_status settings_adopt(coopdsm_settings* resolved, const coopdsm_settings* given,
                              const char* name, const char* fallback);

/* Stores each "name=value" of `defaults` in `resolved`, or what `given` has for that name. */
coopdsm_status settings_adopt_defaults(coopdsm_settings* resolved, const coopdsm_settings* given,
                                       const char* defaults);

/* Frees the values of settings that are part of another object. */
void settings_clear(coopdsm_settings* settings);

/* Where `word` stands among `choices`, "a|b|c", in any letter case. -1 if it does not. */
int choice_index(const char* choices, const char* word);

#endif
