/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The setting rm-selection. What its names stand for is part of the on-air format. */
#include "base/numbers.h"
#include "codes/interleaver/interleaver.h"
#include "codes/reed_muller/rm_search.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A scheme searches codes of up to this many bits, and weighs at most this many codewords. */
enum { LARGEST_SEARCHED = 16, SELECTION_WORDS = 1 << 26, MAP_WORDS = 1 << 24 };

static coopdsm_status parse(rm_code* code, const char* text)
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
            if (count < code->relay_bits && bitset_get(&code->map[count], (int)bit - 1))
                return INVALID("rm-selection: a sum holds bit %ld twice", bit);
            if (count < code->relay_bits)
                bitset_flip(&code->map[count], (int)bit - 1);
            at = end + strspn(end, " ");
            more = *at == '+';
        }
        at += strspn(at, ", ])");
    }
    if (count != code->relay_bits)
        return INVALID("rm-selection: the relay of R(%d,%d) encodes %d bits, not %d", code->order,
                       code->variables, code->relay_bits, count);
    return COOPDSM_OK;
}

bool rm_code_describe(const rm_code* code, char* text, size_t size)
{
    size_t used = 0;
    *text = '\0';
    for (int j = 0; j < code->relay_bits; j++) {
        const char* separator = j ? "," : "";
        for (int i = 0; i < code->info_bits && used < size; i++)
            if (bitset_get(&code->map[j], i)) {
                used += (size_t)snprintf(text + used, size - used, "%s%d", separator, i + 1);
                separator = "+";
            }
    }
    return used < size;
}

coopdsm_status rm_code_select(rm_code* code, const char* selection, uint64_t seed)
{
    const int named = choice_index("best|best-map|random", selection);
    if (named < 0)
        return parse(code, selection);
    if (named == 2) {
        int chosen[RM_MAX_HALF];
        uint64_t state = interleaver_seed(seed, USE_SELECTION, 0);
        rm_draw_selection(code, &state, chosen);
        rm_code_choose(code, chosen);
        return COOPDSM_OK;
    }
    /* R(n, n) has one selection, and with it the relay would send nothing but zeros. */
    const bool maps = named == 1 || code->relay_bits == code->info_bits;
    coopdsm_rm_candidate best;
    rm_ranking ranking = {&best, 1, 0};
    if (code->info_bits <= LARGEST_SEARCHED)
        rm_search(*code, maps ? COOPDSM_RM_LINEAR_MAPS : COOPDSM_RM_SELECTIONS,
                  MIN((maps ? MAP_WORDS : SELECTION_WORDS) >> code->info_bits, 8192), 1, &ranking);
    if (ranking.count > 0)
        return parse(code, best.selection);
    rm_code_choose_decodable(code);
    return COOPDSM_OK;
}
