/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Weight enumerators, and searches for the map that gives the best one. */
#include "codes/reed_muller/rm_search.h"

#include "base/numbers.h"
#include "base/splitmix.h"

#include <string.h>

enum { PATIENCE = 400 };

typedef uint64_t enumerator[COOPDSM_RM_MAX_LENGTH + 1];

/* Without a popcount instruction in the baseline, the builtin would be a library call. */
static inline int weight_of(uint64_t word)
{
    word -= word >> 1 & 0x5555555555555555u;
    word = (word & 0x3333333333333333u) + (word >> 2 & 0x3333333333333333u);
    return (int)(((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u >> 56);
}

static void enumerate(const rm_code* code, enumerator weights)
{
    bitset rows[RM_MAX_ENUMERATED_BITS + 1] = {{{0}}};
    for (int i = 0; i < code->info_bits; i++) {
        uint8_t word[COOPDSM_RM_MAX_LENGTH];
        bitset message = {{0}};
        bitset_flip(&message, i);
        rm_encode(code, &message, word);
        for (int place = 0; place < 2 * code->half; place++)
            rows[i].words[place / 64] |= (uint64_t)word[place] << place % 64;
    }
    memset(weights, 0, sizeof(enumerator));
    bitset word = {{0}};
    for (uint32_t step = 1; step <= 1u << code->info_bits; step++) {
        int weight = weight_of(word.words[0]);
        for (int w = 1; w < code->half / 32; w++)
            weight += weight_of(word.words[w]);
        weights[weight]++;
        bitset_add(&word, &rows[__builtin_ctz(step)]);
    }
}

/* Negative if `a` has fewer words at the lowest weight where the two differ. */
static int compare(const enumerator a, const enumerator b)
{
    for (size_t weight = 0; weight <= COOPDSM_RM_MAX_LENGTH; weight++)
        if (a[weight] != b[weight])
            return a[weight] < b[weight] ? -1 : 1;
    return 0;
}

static void rank(const rm_code* code, const enumerator weights, rm_ranking* ranking)
{
    size_t place = ranking->count;
    while (place > 0 && compare(weights, ranking->best[place - 1].weights) < 0)
        place--;
    if (place == ranking->capacity)
        return;
    coopdsm_rm_candidate entry = {0};
    rm_code_describe(code, entry.selection, sizeof entry.selection);
    memcpy(entry.weights, weights, sizeof entry.weights);
    for (size_t i = 0; i < place; i++)
        if (strcmp(ranking->best[i].selection, entry.selection) == 0)
            return;
    ranking->count += ranking->count < ranking->capacity;
    memmove(&ranking->best[place + 1], &ranking->best[place],
            (ranking->count - 1 - place) * sizeof entry);
    ranking->best[place] = entry;
}

void rm_weigh(const rm_code* code, rm_ranking* ranking)
{
    enumerator weights;
    enumerate(code, weights);
    rank(code, weights, ranking);
}

static void try_all_selections(rm_code* code, rm_ranking* ranking)
{
    const int count = code->q2_bits;
    int chosen[RM_MAX_HALF] = {0};
    for (int j = 0; j < count; j++)
        chosen[j] = j;
    for (;;) {
        rm_code_choose(code, chosen);
        rm_weigh(code, ranking);
        int j = count;
        while (j > 0 && chosen[j - 1] == code->info_bits - count + j - 1)
            j--;
        if (j <= 0)
            return;
        for (chosen[j - 1]++; j < count; j++)
            chosen[j] = chosen[j - 1] + 1;
    }
}

/* Swaps one selected bit for another. */
static void vary_selection(rm_code* code, uint64_t* state)
{
    bitset selected = {{0}};
    const int dropped = (int)splitmix_below(state, (uint32_t)code->q2_bits);
    for (int j = 0; j < code->q2_bits; j++)
        if (j != dropped)
            bitset_add(&selected, &code->map[j]);
    int added;
    do
        added = (int)splitmix_below(state, (uint32_t)code->info_bits);
    while (bitset_get(&selected, added));
    bitset_flip(&selected, added);
    int chosen[RM_MAX_HALF] = {0};
    for (int bit = 0, j = 0; bit < code->info_bits; bit++)
        if (bitset_get(&selected, bit))
            chosen[j++] = bit;
    rm_code_choose(code, chosen);
}

/* Draws one row afresh. Returns whether the second half is still decodable. */
static bool vary_map(rm_code* code, uint64_t* state)
{
    bitset inverse[RM_MAX_HALF];
    bitset* row = &code->map[splitmix_below(state, (uint32_t)code->q2_bits)];
    row->words[0] = 1 + splitmix_below(state, (1u << code->info_bits) - 1);
    return rm_invert_second_half(code, inverse);
}

/* Hill climbing that starts afresh when it is stuck. */
static void climb(rm_code* code, bool maps, uint64_t trials, uint64_t state, rm_ranking* ranking)
{
    enumerator current;
    for (uint64_t trial = 0, stuck = PATIENCE; trial < trials; trial++, stuck++) {
        if (stuck >= PATIENCE) {
            int chosen[RM_MAX_HALF];
            rm_draw_selection(code, &state, chosen);
            if (maps)
                rm_code_choose_decodable(code);
            else
                rm_code_choose(code, chosen);
            memset(current, 0xff, sizeof current);
            stuck = 0;
        }
        rm_code varied = *code;
        if (!maps)
            vary_selection(&varied, &state);
        else if (!vary_map(&varied, &state))
            continue;
        enumerator weights;
        enumerate(&varied, weights);
        rank(&varied, weights, ranking);
        const int order = compare(weights, current);
        stuck = order < 0 ? 0 : stuck;
        if (order <= 0) {
            *code = varied;
            memcpy(current, weights, sizeof current);
        }
    }
}

void rm_search(rm_code code, coopdsm_rm_space space, uint64_t trials, uint64_t seed,
               rm_ranking* ranking)
{
    uint64_t selections = 1;
    for (int j = 0; j < code.q2_bits; j++)
        selections = selections * (uint64_t)(code.info_bits - j) / (uint64_t)(j + 1);
    if (code.q2_bits == 0 || (space == COOPDSM_RM_SELECTIONS && selections <= trials))
        try_all_selections(&code, ranking);
    else
        climb(&code, space == COOPDSM_RM_LINEAR_MAPS, trials, seed, ranking);
}
