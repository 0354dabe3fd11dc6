/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/trellis/ttcm.h"

#include "codes/convolutional/rsc.h"
#include "codes/interleaver/permutation.h"

static coopdsm_status parse(const char* text, tcm_code* code)
{
    unsigned h[3];
    TRY(polynomials_parse(text, 3, "h0,h1,h2, such as 13,2,4", h));
    if (h[0] < 5 || h[0] >= 2 * TCM_MAX_STATES || h[0] % 2 == 0)
        return INVALID("polynomials: h0 = %o must be odd and from 5 to 177 (memory 2 to 6)", h[0]);
    *code = (tcm_code){31 - __builtin_clz(h[0]), h[0], h[1], h[2]};
    if ((h[1] | h[2]) % 2 || (h[1] | h[2]) >> code->memory || (h[1] | h[2]) == 0)
        return INVALID(
            "polynomials: h1 = %o and h2 = %o must be even, shorter than h0, and not both 0", h[1],
            h[2]);
    return COOPDSM_OK;
}

coopdsm_status ttcm_code_init(ttcm_code* code, arena* memory, const char* polynomials,
                              size_t symbols, int components, uint64_t seed)
{
    *code = (ttcm_code){.symbols = symbols, .components = components};
    TRY(parse(polynomials, &code->trellis));
    for (int c = 1; c < components; c++) {
        code->permutations[c] = ARENA_NEW(memory, uint32_t, symbols);
        TRY(arena_status(memory));
        if (c == TTCM_THIRD)
            interleaver_random(symbols, interleaver_seed(seed, USE_CODE, 1), code->permutations[c]);
        else
            interleaver_odd_even(symbols, seed, code->permutations[c]);
    }
    return COOPDSM_OK;
}

static unsigned symbol_at(const uint8_t* bits, size_t index)
{
    return (bits[2 * index] & 1u) << 1 | (bits[2 * index + 1] & 1u);
}

void ttcm_encode_labels(const ttcm_code* code, const uint8_t* bits, uint8_t* labels)
{
    const tcm_code trellis = code->trellis;
    const uint32_t* permutation = code->permutations[1];
    const size_t symbols = code->symbols;
    unsigned states[2] = {0, 0};
    for (size_t i = 0; i < symbols; i++) {
        labels[3 * i] = bits[2 * i] & 1;
        labels[3 * i + 1] = bits[2 * i + 1] & 1;
        /* The second encoder's odd steps belong to odd positions, as its interleaver sees to. */
        const bool second = permutation && i % 2;
        labels[3 * (second ? permutation[i] : i) + 2] = states[second] & 1;
        states[0] = tcm_next_state(trellis, states[0], symbol_at(bits, i));
        if (permutation)
            states[1] = tcm_next_state(trellis, states[1], symbol_at(bits, permutation[i]));
    }
}

void ttcm_encode_third(const ttcm_code* code, const uint8_t* bits, uint8_t* parity)
{
    const tcm_code trellis = code->trellis;
    unsigned state = 0;
    for (size_t i = 0; i < code->symbols; i++) {
        parity[i] = state & 1;
        state = tcm_next_state(trellis, state, symbol_at(bits, code->permutations[TTCM_THIRD][i]));
    }
}
