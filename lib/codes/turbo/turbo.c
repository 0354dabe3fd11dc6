/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/turbo/turbo.h"

#include "base/settings.h"
#include "codes/interleaver/interleaver.h"
#include "kernels/bits/reorder.h"

#include <string.h>

static coopdsm_status build_permutations(turbo_code* code, arena* memory)
{
    const turbo_design* design = &code->design;
    const bool named = choice_index("cmi|s-random|random", design->interleaver) >= 0;
    for (int c = 1; c < code->components; c++) {
        code->permutations[c] = ARENA_NEW(memory, uint32_t, design->info_bits);
        TRY(arena_status(memory));
        /* A user's permutation is the first; the later ones are matched to it. */
        const interleaver_request request = {
            .kind = named || c == 1 ? design->interleaver : "cmi",
            .length = design->info_bits,
            .seed = c == 1 ? design->seed : interleaver_seed(design->seed, USE_RELAY, c - 2),
            .code = design->rsc,
            .others = (const uint32_t* const*)code->permutations + 1,
            .other_count = c - 1};
        TRY(interleaver_build(&request, code->permutations[c]));
    }
    return COOPDSM_OK;
}

static size_t list_bits(const turbo_code* code, int sender, uint32_t* list)
{
    const size_t info_bits = code->design.info_bits;
    size_t count = 0;
    for (size_t i = 0; i < info_bits; i++) {
        if (sender == 0)
            list[count++] = (uint32_t)i;
        for (int c = 0; c < code->components; c++)
            if (turbo_sender_of(code, c) == sender &&
                !(sender == 0 && code->design.punctured && i % 2 != (size_t)c))
                list[count++] = (uint32_t)(turbo_parity_start(code, c) + i);
    }
    for (int c = 0; c < code->components; c++)
        for (size_t i = 0; turbo_sender_of(code, c) == sender && i < turbo_tail_bits(code); i++)
            list[count++] = (uint32_t)(turbo_parity_start(code, c) + info_bits + i);
    return count;
}

coopdsm_status turbo_code_init(turbo_code* code, arena* memory, const turbo_design* design)
{
    *code =
        (turbo_code){.design = *design, .components = design->source_components + design->relays};
    rsc_encoder_init(&code->encoder, design->rsc);
    TRY(build_permutations(code, memory));
    for (int sender = 0; sender <= design->relays; sender++) {
        code->mother_index[sender] = ARENA_NEW(memory, uint32_t, turbo_parity_start(code, 2));
        TRY(arena_status(memory));
        code->coded_bits[sender] = list_bits(code, sender, code->mother_index[sender]);
    }
    return COOPDSM_OK;
}

void turbo_encode_mother(const turbo_code* code, int sender, const uint8_t* bits, uint8_t* mother)
{
    const size_t info_bits = code->design.info_bits;
    for (size_t i = 0; i < info_bits; i++)
        mother[i] = bits[i] & 1;
    for (int c = 0; c < code->components; c++) {
        if (turbo_sender_of(code, c) != sender)
            continue;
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
