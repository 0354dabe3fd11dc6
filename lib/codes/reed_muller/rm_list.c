/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A word is |a|a + b|, where b holds the monomials with the top variable. Decoding b first and then
 * a, all the way down, decides the coefficients from the highest monomial to the lowest. With the
 * halves' LLRs L and M, b has -sign(L M) min(|L|, |M|), and given b, a has L + (1 - 2 b) M. A path
 * that decides against an LLR pays its size, and the list keeps the paths that have paid least.
 */
#include "codes/reed_muller/rm_list.h"

#include "base/numbers.h"

#include <string.h>

coopdsm_status rm_list_init(rm_list* list, arena* memory, int order, int variables, int capacity)
{
    const size_t paths = (size_t)capacity;
    *list = (rm_list){.order = order, .variables = variables, .capacity = capacity};
    list->paths = ARENA_NEW(memory, rm_path, paths);
    list->forks = ARENA_NEW(memory, rm_path, paths);
    list->checks = ARENA_NEW(memory, bitset, (size_t)1 << variables);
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

void rm_list_restrict(rm_list* list, bitset check)
{
    /* A check settles its lowest monomial, which is decided last. */
    for (int lowest; (lowest = bitset_first(&check)) >= 0;
         bitset_add(&check, &list->checks[lowest]))
        if (!bitset_get(&list->checked, lowest)) {
            bitset_flip(&list->checked, lowest);
            list->checks[lowest] = check;
            return;
        }
}

/* The value that would stand at `rank` if they were sorted. It reorders them. */
static float select_rank(float* values, int count, int rank)
{
    for (int low = 0, high = count - 1; low < high;) {
        const float pivot = values[rank];
        int i = low;
        int j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (values[j] > pivot)
                j--;
            if (i <= j) {
                const float kept = values[i];
                values[i++] = values[j];
                values[j--] = kept;
            }
        }
        low = j < rank ? i : low;
        high = rank < i ? j : high;
    }
    return values[rank];
}

static float penalty_with(const rm_list* list, int path, int bit)
{
    const float llr = list->llrs[0][path];
    return list->paths[path].penalty + MAX(bit ? -llr : llr, 0);
}

static void extend(rm_list* list, int monomial, int path, int bit, int place)
{
    list->forks[place] = (rm_path){penalty_with(list, path, bit), list->paths[path].coefficients};
    if (bit)
        bitset_flip(&list->forks[place].coefficients, monomial);
    list->words[0][place] = (uint8_t)bit;
    list->parents[0][place] = path;
}

static void decide(rm_list* list, int monomial)
{
    int kept = 0;
    if (__builtin_popcount((unsigned)monomial) > list->order ||
        bitset_get(&list->checked, monomial)) {
        for (; kept < list->count; kept++)
            extend(list, monomial, kept,
                   bitset_dot(&list->checks[monomial], &list->paths[kept].coefficients), kept);
    } else {
        const int forks = 2 * list->count;
        const int room = MIN(forks, list->capacity);
        for (int fork = 0; fork < forks; fork++)
            list->ranking[fork] = penalty_with(list, fork / 2, fork % 2);
        const float limit = select_rank(list->ranking, forks, room - 1);
        for (int ties = 0; ties < 2; ties++)
            for (int fork = 0; fork < forks && kept < room; fork++) {
                const float penalty = penalty_with(list, fork / 2, fork % 2);
                if (ties ? penalty == limit : penalty < limit)
                    extend(list, monomial, fork / 2, fork % 2, kept++);
            }
    }
    rm_path* spent = list->paths;
    list->paths = list->forks;
    list->forks = spent;
    list->count = kept;
}

static void descend(rm_list* list, int level, int first_monomial)
{
    if (level == 0) {
        decide(list, first_monomial);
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

void rm_list_decode(rm_list* list, const float* llrs)
{
    memcpy(list->llrs[list->variables], llrs, sizeof *llrs << list->variables);
    list->count = 1;
    list->paths[0] = (rm_path){0};
    descend(list, list->variables, 0);
}
