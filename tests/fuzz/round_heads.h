/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_FUZZ_ROUND_HEADS_H
#define COOPDSM_TESTS_FUZZ_ROUND_HEADS_H

/*
 * After a first byte, an input is heads of version 2. Each has 6 bytes for its control word, 2 for
 * a jump in time, and 20 for its map.
 */

#include "base/numbers.h"
#include "phy/header.h"

#include <stdlib.h>

enum { CONTROL_BYTES = 8, HEAD_BYTES = CONTROL_BYTES + 20 };

static inline void check(bool holds)
{
    if (!holds)
        abort();
}

static inline coopdsm_scheme* create_scheme(void)
{
    static const char* const pairs[][2] = {{"modem", "single"},   {"nr", "1"},
                                           {"relays", "2"},       {"iterations", "1"},
                                           {"info-bits", "2048"}, {"interleaver", "random"}};
    coopdsm_settings* settings = NULL;
    coopdsm_scheme* scheme = NULL;
    check(!coopdsm_settings_create(&settings));
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        check(!coopdsm_settings_set(settings, pairs[i][0], pairs[i][1]));
    check(!coopdsm_scheme_create(settings, &scheme));
    coopdsm_settings_destroy(settings);
    return scheme;
}

static inline burst_control control_of(const burst_version* version, const uint8_t* bytes)
{
    const int* bits = version->field_bits;
    burst_control control = {.kind = (burst_kind)(bytes[0] % (1 << bits[FIELD_KIND])),
                             .sender = (bytes[0] >> 2) % (1 << bits[FIELD_SENDER]),
                             .words = bytes[0] >> 5 & 3,
                             .frames = bytes[1] % (1 << bits[FIELD_FRAMES]),
                             .session = bytes[2],
                             .sequence = (uint32_t)(bytes[3] | bytes[4] << 8 | bytes[5] << 16) %
                                         (1u << bits[FIELD_SEQUENCE])};
    for (size_t bit = 0; bit < MOST_MAP_BITS; bit++)
        control.map[bit] = bytes[CONTROL_BYTES + bit / 8] >> (7 - bit % 8) & 1;
    return control;
}

#endif
