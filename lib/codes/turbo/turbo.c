/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/turbo/turbo.h"

#include "base/settings.h"
#include "codes/interleaver/interleaver.h"
#include "kernels/bits/reorder.h"

coopdsm_status turbo_code_init(turbo_code* code, arena* memory, const turbo_design* design)
{
    *code = (turbo_code){.design = *design};
    rsc_encoder_init(&code->encoder, design->rsc);
    const bool named = choice_index("cmi|s-random|random", design->interleaver) >= 0;
    for (int c = 1; c < design->components; c++) {
        code->permutations[c] = ARENA_NEW(memory, uint32_t, design->info_bits);
        TRY(arena_status(memory));
        /* A user's permutation is the first; the later ones are matched to it. */
        const interleaver_request request = {
            named || c == 1 ? design->interleaver : "cmi",
            {.length = design->info_bits,
             .seed = interleaver_seed(design->seed, USE_CODE, c - 1),
             .code = design->rsc,
             .others = (const uint32_t* const*)code->permutations + 1,
             .other_count = c - 1}};
        TRY(interleaver_build(&request, code->permutations[c]));
    }
    return COOPDSM_OK;
}

void turbo_encode(const turbo_code* code, int first, int count, const uint8_t* bits,
                  uint8_t* mother)
{
    const size_t info_bits = code->design.info_bits;
    for (size_t i = 0; i < info_bits; i++)
        mother[i] = bits[i] & 1;
    for (int c = first; c < first + count; c++) {
        uint8_t* parity = mother + turbo_parity_start(code, c);
        const uint8_t* input = mother;
        if (code->permutations[c]) {
            KERNEL(gather_bits)(mother, info_bits, code->permutations[c], info_bits, parity);
            input = parity;
        }
        const unsigned state = rsc_encode(&code->encoder, input, info_bits, parity);
        rsc_terminate(code->design.rsc, state, parity + info_bits);
    }
}
