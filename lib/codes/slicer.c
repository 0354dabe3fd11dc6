/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/slicer.h"

#include "kernels/bits/soft_bits.h"

#include <string.h>

typedef struct {
    size_t count;
    float* llrs;
} slicer;

static bool decode(void* state, const siso_part* parts, bool afresh)
{
    const slicer* s = state;
    (void)afresh;
    if (parts[0].soft)
        KERNEL(llr_clip)(parts[0].soft, s->count, FLOAT_LLR_LIMIT, s->llrs);
    else
        memset(s->llrs, 0, s->count * sizeof *s->llrs);
    return true;
}

static siso_decision decide(void* state, uint8_t* bits)
{
    const slicer* s = state;
    return (siso_decision){0, KERNEL(llr_decide)(s->llrs, s->count, bits) / (float)s->count};
}

coopdsm_status slicer_init(siso_decoder* siso, arena* memory, size_t count)
{
    static const siso_class class = {decode, NULL, decide};
    slicer* s = ARENA_NEW(memory, slicer, 1);
    TRY(arena_status(memory));
    *s = (slicer){count, ARENA_NEW(memory, float, count)};
    *siso = (siso_decoder){&class, s};
    return arena_status(memory);
}
