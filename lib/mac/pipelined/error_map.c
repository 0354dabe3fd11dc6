/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/pipelined/error_map.h"

#include "base/bits.h"
#include "base/numbers.h"

/* A code c between these stands for the error rate 2^-c. */
enum { ABSENT = 0, INTACT = (1 << ERROR_CODE_BITS) - 1 };

_Static_assert(ERROR_CODE_BITS* MOST_PIPELINED_FRAMES <= MOST_MAP_BITS, "a full burst has a map");

static uint32_t code_of(float rate)
{
    return rate > 0 ? (uint32_t)lroundf(fminf(fmaxf(-log2f(rate), 1), INTACT - 1)) : INTACT;
}

void error_map_write(const frame_list* list, burst_control* control)
{
    memset(control->map, 0, sizeof control->map);
    control->frames = list->count;
    control->words = 0;
    for (int i = 0; i < list->count; i++) {
        const int start = ERROR_CODE_BITS * list->offsets[i];
        bits_write(control->map, MOST_MAP_BITS, (size_t)start, ERROR_CODE_BITS,
                   code_of(list->error_rates[i]));
        if (control->words > 0 || list->offsets[i] != i || list->error_rates[i] > 0)
            control->words = words_for(start + ERROR_CODE_BITS);
    }
}

bool error_map_read(const burst_control* control, int most, frame_list* list)
{
    list->count = 0;
    for (int offset = 0; offset < most; offset++) {
        const uint32_t code = control->words == 0
                                  ? (offset < control->frames ? INTACT : ABSENT)
                                  : bits_read(control->map, (size_t)map_bits(control->words),
                                              (size_t)offset * ERROR_CODE_BITS, ERROR_CODE_BITS);
        if (code == ABSENT)
            continue;
        list->offsets[list->count] = offset;
        list->error_rates[list->count++] = code == INTACT ? 0 : ldexpf(1, -(int)code);
    }
    return list->count == control->frames;
}
