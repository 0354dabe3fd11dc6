/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The Reed-Muller decoder behind the soft-in soft-out interface. Given each block's metrics it
 * already maximises the joint likelihood, so it is run once and hands nothing back.
 */
#include "codes/reed_muller/rm_siso.h"

#include "kernels/bits/soft_bits.h"

#include <string.h>

/* A word is decided by sums of LLRs, which must stay finite. */
static const float LLR_LIMIT = 1e30f;

typedef struct {
    rm_decoder decoder;
    rm_part parts[2];
    float llrs[2 * RM_MAX_HALF];
    uint8_t bits[RM_MAX_HALF];
    float word_error_probability;
} rm_siso;

static bool decode(void* state, const siso_part* parts, bool afresh)
{
    rm_siso* s = state;
    (void)afresh;
    for (int p = 0; p < 2; p++) {
        rm_part* part = &s->parts[p];
        part->llrs = parts[p].soft ? s->llrs + part->start : NULL;
        part->metrics = parts[p].metrics;
        part->error_rate = parts[p].error_rate;
        if (part->llrs)
            KERNEL(llr_clip)(parts[p].soft, (size_t)part->length, LLR_LIMIT, s->llrs + part->start);
    }
    s->word_error_probability = rm_decode(&s->decoder, s->parts, s->bits);
    return true;
}

static siso_decision decide(void* state, uint8_t* bits)
{
    const rm_siso* s = state;
    memcpy(bits, s->bits, (size_t)s->decoder.code->info_bits);
    /* About half the bits of a wrong word are wrong. */
    return (siso_decision){0, s->word_error_probability / 2};
}

coopdsm_status rm_siso_init(siso_decoder* siso, arena* memory, const rm_code* code,
                            const rm_siso_options* options)
{
    static const siso_class class = {decode, NULL, decide};
    rm_siso* s = ARENA_NEW(memory, rm_siso, 1);
    TRY(arena_status(memory));
    *siso = (siso_decoder){&class, s};
    for (int p = 0; p < options->parts; p++)
        s->parts[p] = (rm_part){.start = p * code->half,
                                .length = 2 * code->half / options->parts,
                                .block_bits = options->block_bits};
    return rm_decoder_init(&s->decoder, memory, code, options->hard,
                           code->info_bits > RM_LARGEST_ML ? options->list_size : 0,
                           options->block_bits);
}
