/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/reed_muller/rm_map.h"

#include "base/numbers.h"
#include "base/splitmix.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

coopdsm_status rm_code_parse(rm_code* code, const char* text)
{
    memset(code->map, 0, sizeof code->map);
    int count = 0;
    for (const char* at = text + strspn(text, "[( "); *at; count++) {
        for (bool more = true; more; at += more) {
            char* end = NULL;
            const long bit = strtol(at, &end, 10);
            if (end == at || bit < 1 || bit > code->info_bits)
                return INVALID("rm-selection: '%.60s' is not best, best-map, random, or a list of "
                               "bits from 1 to %d",
                               text, code->info_bits);
            if (count < code->q2_bits && bitset_get(&code->map[count], (int)bit - 1))
                return INVALID("rm-selection: a sum holds bit %ld twice", bit);
            if (count < code->q2_bits)
                bitset_flip(&code->map[count], (int)bit - 1);
            at = end + strspn(end, " ");
            more = *at == '+';
        }
        at += strspn(at, ", ])");
    }
    if (count != code->q2_bits)
        return INVALID("rm-selection: R(%d,%d) selects %d bits, not %d", code->order,
                       code->variables, code->q2_bits, count);
    return COOPDSM_OK;
}

bool rm_code_describe(const rm_code* code, char* text, size_t size)
{
    size_t used = 0;
    *text = '\0';
    for (int j = 0; j < code->q2_bits; j++) {
        const char* separator = j ? "," : "";
        for (int i = 0; i < code->info_bits && used < size; i++)
            if (bitset_get(&code->map[j], i)) {
                used += (size_t)snprintf(text + used, size - used, "%s%d", separator, i + 1);
                separator = "+";
            }
    }
    return used < size;
}

void rm_code_choose(rm_code* code, const int* chosen)
{
    memset(code->map, 0, sizeof code->map);
    for (int j = 0; j < code->q2_bits; j++)
        bitset_flip(&code->map[j], chosen[j]);
}

void rm_draw_selection(const rm_code* code, uint64_t* state, int* chosen)
{
    for (int bit = 0, j = 0; j < code->q2_bits; bit++)
        if ((int)splitmix_below(state, (uint32_t)(code->info_bits - bit)) < code->q2_bits - j)
            chosen[j++] = bit;
}

void rm_code_choose_decodable(rm_code* code)
{
    /* Each bit lands on an earlier monomial, so the second half is a triangular system. */
    const int spare = code->info_bits - code->q2_bits;
    memset(code->map, 0, sizeof code->map);
    for (int j = 0; j < code->q2_bits; j++)
        bitset_flip(&code->map[j], (MAX(spare, 1) + j) % code->info_bits);
    /* In R(n, n) no bit is spare, and any selection would hide the message of all ones. */
    if (spare == 0)
        bitset_flip(&code->map[code->q2_bits - 1], 1);
}
