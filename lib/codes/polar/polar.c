/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/polar/polar.h"

#include <string.h>

/* 2^(j/4), times 2^20. Whole numbers give every platform the same order. */
static uint32_t weight_of_variable(int j)
{
    static const uint32_t roots[4] = {1048576, 1246974, 1482910, 1763488};
    return roots[j % 4] << j / 4;
}

static uint32_t weight_of(int monomial, int variables)
{
    uint32_t weight = 0;
    for (int j = 0; j < variables; j++)
        weight += monomial >> j & 1 ? 0 : weight_of_variable(j);
    return weight;
}

/* By insertion, which keeps equal weights in the order of their numbers. */
static void sort_by_reliability(int* order, uint32_t* weights, int count)
{
    for (int m = 0; m < count; m++) {
        weights[m] = weight_of(m, POLAR_MAX_VARIABLES);
        int place = m;
        for (; place > 0 && weights[order[place - 1]] < weights[m]; place--)
            order[place] = order[place - 1];
        order[place] = m;
    }
}

coopdsm_status polar_code_init(polar_code* code, arena* memory, size_t info_bits)
{
    *code = (polar_code){.info_bits = (int)info_bits};
    while (2 << code->variables < 3 * code->info_bits)
        code->variables++;
    code->half = 1 << code->variables;
    code->order = ARENA_NEW(memory, int, (size_t)code->half);
    uint32_t* weights = ARENA_NEW(memory, uint32_t, (size_t)code->half);
    TRY(arena_status(memory));
    sort_by_reliability(code->order, weights, code->half);
    /* In the whole word, q1's coefficients lack the top variable, and gain its weight. */
    while (weight_of(code->order[code->q2_bits], code->variables) >
           weight_of(code->order[code->info_bits - 1 - code->q2_bits], code->variables) +
               weight_of_variable(code->variables))
        code->q2_bits++;
    return COOPDSM_OK;
}

void polar_encode(const polar_code* code, const uint8_t* bits, uint8_t* word)
{
    memset(word, 0, 2 * (size_t)code->half);
    for (int i = 0; i < code->info_bits; i++)
        word[code->order[i]] = bits[i] & 1;
    for (int i = 0; i < code->q2_bits; i++)
        word[code->half + code->order[i]] = bits[code->info_bits - code->q2_bits + i] & 1;
    polar_transform(word, 2 * code->half);
}
