/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/reed_muller/reed_muller.h"

#include "base/numbers.h"
#include "codes/polar/list_decoder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int list_monomials(int order, int half, bool classical, uint8_t* monomials)
{
    int count = 0;
    for (int degree = 0; degree <= order && classical; degree++)
        for (int monomial = half - 1; monomial >= 0; monomial--)
            if (__builtin_popcount((unsigned)monomial) == degree)
                monomials[count++] = (uint8_t)monomial;
    for (int monomial = 0; monomial < half && !classical; monomial++)
        if (__builtin_popcount((unsigned)monomial) <= order)
            monomials[count++] = (uint8_t)monomial;
    return count;
}

coopdsm_status rm_code_init(rm_code* code, const coopdsm_settings* settings)
{
    const char* text = settings_text(settings, "rm-code", "2,5");
    char order[2];
    char variables[2];
    int used = 0;
    const char* numbers = text + strspn(text, "Rr([ ");
    if (sscanf(numbers, "%1[0-9] , %1[0-9]%n", order, variables, &used) != 2 ||
        numbers[used + (int)strspn(numbers + used, ")] ")] != '\0' || *variables < '2' ||
        *variables > '0' + RM_MAX_VARIABLES || *order > *variables)
        return INVALID(
            "rm-code: '%.60s' is not R,N with N from 2 to %d (length 256) and R from 0 to N", text,
            RM_MAX_VARIABLES);
    *code = (rm_code){.order = *order - '0', .variables = *variables - '0'};
    code->half = 1 << (code->variables - 1);
    const bool classical = settings_is(settings, "rm-construction", "cp");
    code->info_bits = list_monomials(code->order, code->half, classical, code->monomials);
    code->q2_bits = list_monomials(code->order - 1, code->half, classical, code->q2_monomials);
    return COOPDSM_OK;
}

void rm_encode(const rm_code* code, const bitset* message, uint8_t* word)
{
    memset(word, 0, 2 * (size_t)code->half);
    for (int i = 0; i < code->info_bits; i++)
        word[code->monomials[i]] = bitset_get(message, i);
    for (int j = 0; j < code->q2_bits; j++)
        word[code->half + code->q2_monomials[j]] = bitset_dot(&code->map[j], message);
    polar_transform(word, 2 * code->half);
}

bool rm_invert_second_half(const rm_code* code, bitset* inverse)
{
    const int size = code->info_bits;
    bitset rows[RM_MAX_HALF];
    for (int i = 0; i < size; i++) {
        inverse[i] = (bitset){{0}};
        bitset_flip(&inverse[i], i);
        rows[i] = inverse[i];
        for (int j = 0; j < code->q2_bits; j++)
            if (code->q2_monomials[j] == code->monomials[i])
                bitset_add(&rows[i], &code->map[j]);
    }
    for (int column = 0; column < size; column++) {
        int pivot = column;
        while (pivot < size && !bitset_get(&rows[pivot], column))
            pivot++;
        if (pivot == size)
            return false;
        if (pivot != column) {
            bitset_add(&rows[column], &rows[pivot]);
            bitset_add(&inverse[column], &inverse[pivot]);
        }
        for (int i = 0; i < size; i++)
            if (i != column && bitset_get(&rows[i], column)) {
                bitset_add(&rows[i], &rows[column]);
                bitset_add(&inverse[i], &inverse[column]);
            }
    }
    return true;
}
