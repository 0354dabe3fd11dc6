/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A word is |a|a + b|, where b holds the monomials with the top variable. Decoding b first and then
 * a, all the way down, decides the coefficients from the highest monomial to the lowest. With the
 * halves' LLRs L and M, b has -sign(L M) min(|L|, |M|), and given b, a has L + (1 - 2 b) M. A path
 * that decides against an LLR pays its size, and the list keeps the paths that have paid least.
 */
#include "codes/polar/list_decoder.h"

#include "base/numbers.h"
#include "base/selection.h"

#include <string.h>

void polar_transform(uint8_t* values, int length)
{
    for (int step = 1; step < length; step *= 2)
        for (int start = 0; start < length; start += 2 * step)
            for (int i = start; i < start + step; i++)
                values[i + step] ^= values[i];
}

coopdsm_status polar_list_init(polar_list* list, arena* memory, int variables, int capacity)
{
    const size_t paths = (size_t)capacity;
    const size_t length = (size_t)1 << variables;
    *list = (polar_list){
        .variables = variables, .set_words = divide_up(length, 64), .capacity = capacity};
    for (int i = 0; i < 2; i++) {
        list->penalties[i] = ARENA_NEW(memory, float, paths);
        list->coefficients[i] = ARENA_NEW(memory, uint64_t, paths * list->set_words);
    }
    list->free = ARENA_NEW(memory, bool, length);
    list->checks = ARENA_NEW(memory, uint64_t*, length);
    list->ranking = ARENA_NEW(memory, float, 2 * paths);
    for (int level = 0; level <= variables; level++) {
        list->llrs[level] = ARENA_NEW(memory, float, paths << level);
        list->words[level] = ARENA_NEW(memory, uint8_t, paths << level);
        list->high_words[level] = ARENA_NEW(memory, uint8_t, paths << level);
        list->parents[level] = ARENA_NEW(memory, int, paths);
        list->high_parents[level] = ARENA_NEW(memory, int, paths);
    }
    return arena_status(memory);
}

coopdsm_status polar_list_restrict(polar_list* list, arena* memory, const int* members, int count)
{
    uint64_t* check = ARENA_NEW(memory, uint64_t, list->set_words);
    TRY(arena_status(memory));
    for (int i = 0; i < count; i++)
        check[members[i] / 64] ^= (uint64_t)1 << members[i] % 64;
    /*
     * A check settles its lowest coefficient, which is decided last, unless another has taken that.
     */
    for (size_t word = 0; word < list->set_words; word++)
        while (check[word]) {
            const size_t lowest = 64 * word + (size_t)__builtin_ctzll(check[word]);
            if (!list->checks[lowest]) {
                list->checks[lowest] = check;
                list->free[lowest] = false;
                return COOPDSM_OK;
            }
            for (size_t w = word; w < list->set_words; w++)
                check[w] ^= list->checks[lowest][w];
        }
    return COOPDSM_OK;
}

static float penalty_with(const polar_list* list, int path, int bit)
{
    const float llr = list->llrs[0][path];
    return list->penalties[0][path] + MAX(bit ? -llr : llr, 0);
}

/* Makes `place` of the arrays numbered `side` into the path with one more bit. */
static void extend(polar_list* list, int monomial, int path, int bit, int side, int place)
{
    const size_t words = list->set_words;
    uint64_t* coefficients = list->coefficients[side] + (size_t)place * words;
    if (side)
        memcpy(coefficients, list->coefficients[0] + (size_t)path * words,
               words * sizeof(uint64_t));
    coefficients[monomial / 64] |= (uint64_t)bit << monomial % 64;
    list->penalties[side][place] = penalty_with(list, path, bit);
    list->words[0][place] = (uint8_t)bit;
    list->parents[0][place] = path;
}

static void settle(polar_list* list, int monomial)
{
    const uint64_t* check = list->checks[monomial];
    for (int path = 0; path < list->count; path++) {
        uint64_t sum = 0;
        for (size_t w = 0; check && w < list->set_words; w++)
            sum ^= check[w] & list->coefficients[0][(size_t)path * list->set_words + w];
        extend(list, monomial, path, __builtin_parityll(sum), 0, path);
    }
}

static void branch(polar_list* list, int monomial)
{
    const int forks = 2 * list->count;
    const int room = MIN(forks, list->capacity);
    for (int fork = 0; fork < forks; fork++)
        list->ranking[fork] = penalty_with(list, fork / 2, fork % 2);
    const float limit = select_rank(list->ranking, forks, room - 1);
    int kept = 0;
    for (int ties = 0; ties < 2; ties++)
        for (int fork = 0; fork < forks && kept < room; fork++) {
            const float penalty = penalty_with(list, fork / 2, fork % 2);
            if (ties ? penalty == limit : penalty < limit)
                extend(list, monomial, fork / 2, fork % 2, 1, kept++);
        }
    float* spent_penalties = list->penalties[0];
    uint64_t* spent_coefficients = list->coefficients[0];
    list->penalties[0] = list->penalties[1];
    list->coefficients[0] = list->coefficients[1];
    list->penalties[1] = spent_penalties;
    list->coefficients[1] = spent_coefficients;
    list->count = kept;
}

static void descend(polar_list* list, int level, int first_monomial)
{
    if (level == 0) {
        (list->free[first_monomial] ? branch : settle)(list, first_monomial);
        return;
    }
    const size_t half = (size_t)1 << (level - 1);
    float* below = list->llrs[level - 1];
    uint8_t* high_words = list->high_words[level];
    int* high_parents = list->high_parents[level];
    for (size_t path = 0; path < (size_t)list->count; path++) {
        const float* in = list->llrs[level] + 2 * half * path;
        for (size_t i = 0; i < half; i++)
            below[half * path + i] =
                copysignf(MIN(fabsf(in[i]), fabsf(in[half + i])), -in[i] * in[half + i]);
    }
    descend(list, level - 1, first_monomial + (int)half);

    memcpy(high_words, list->words[level - 1], half * (size_t)list->count);
    memcpy(high_parents, list->parents[level - 1], sizeof(int) * (size_t)list->count);
    for (size_t path = 0; path < (size_t)list->count; path++) {
        const float* in = list->llrs[level] + 2 * half * (size_t)high_parents[path];
        for (size_t i = 0; i < half; i++)
            below[half * path + i] =
                in[i] + in[half + i] * (float)(1 - 2 * high_words[half * path + i]);
    }
    descend(list, level - 1, first_monomial);

    for (size_t path = 0; path < (size_t)list->count; path++) {
        const size_t middle = (size_t)list->parents[level - 1][path];
        uint8_t* word = list->words[level] + 2 * half * path;
        list->parents[level][path] = high_parents[middle];
        for (size_t i = 0; i < half; i++) {
            word[i] = list->words[level - 1][half * path + i];
            word[half + i] = word[i] ^ high_words[half * middle + i];
        }
    }
}

void polar_list_decode(polar_list* list, const float* llrs)
{
    memcpy(list->llrs[list->variables], llrs, sizeof *llrs << list->variables);
    list->count = 1;
    list->penalties[0][0] = 0;
    memset(list->coefficients[0], 0, list->set_words * sizeof(uint64_t));
    descend(list, list->variables, 0);
}
