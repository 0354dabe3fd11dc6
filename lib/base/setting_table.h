/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BASE_SETTING_TABLE_H
#define COOPDSM_BASE_SETTING_TABLE_H

#include <gr-coopdsm/settings.h>

typedef enum {
    VALUE_CHOICE,  /* one of `info.values` */
    VALUE_SWITCH,  /* on or off, in any of the usual spellings */
    VALUE_INTEGER, /* from `low` to `high` */
    VALUE_REAL,    /* from `low` to `high`, or `word` */
    VALUE_TEXT,    /* `word` lists the choices; the rest is checked by whoever uses it */
} value_kind;

typedef struct {
    coopdsm_setting_info info;
    value_kind kind;
    double low;
    double high;
    const char* word;
} setting_rule;

/* NULL past the last. */
const setting_rule* setting_rule_at(size_t index);

#endif
