/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_C_RM_CODES_H
#define COOPDSM_TESTS_C_RM_CODES_H

#include "check.h"
#include "codes/reed_muller/rm_selection.h"

/* Runs the statement after it for every R(r, n) up to length 256. */
/* NOLINTBEGIN(bugprone-macro-parentheses): they are declared */
#define FOR_EACH_RM_CODE(r, n)                                                                     \
    for (int n = 2; (n) <= 8; (n)++)                                                               \
        for (int r = 0; (r) <= (n); (r)++)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline rm_code rm_code_of(int r, int n, const char* construction, const char* selection)
{
    coopdsm_settings* settings =
        settings_of("rm-code=%d,%d rm-construction=%s", r, n, construction);
    rm_code code;
    check_ok(rm_code_init(&code, settings));
    check_ok(rm_code_select(&code, selection, 1));
    coopdsm_settings_destroy(settings);
    return code;
}

static inline void rm_word_of(const rm_code* code, const uint8_t* bits, uint8_t* word)
{
    const bitset message = rm_message_of(code, bits);
    rm_encode(code, &message, word);
}

#endif
