/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/serial/serial_code.h"

#include "base/numbers.h"
#include "codes/interleaver/permutation.h"
#include "codes/serial/spreading.h"

typedef struct {
    rsc_code rsc;
    size_t parity_spacing;
    size_t period; /* of the feedback, if the parity is so sparse that some bits need repeating */
    size_t reach;  /* the trellis steps that a light codeword spans */
} profile;

static const profile PROFILES[] = {
    [PROFILE_CHAIN] = {{1, 02, 03}, 1, 0, 4},
    [PROFILE_RSC] = {{2, 07, 05}, 1, 0, 6},
    /* A spacing with a factor of the period could miss all the parity of a lone bit. */
    [PROFILE_IRREGULAR] = {{3, 013, 015}, 13, 7, 14},
    [PROFILE_STRONG] = {{4, 023, 035}, 1, 0, 10},
};

enum { MOST_COPIES = 8 };

static bool sends_parity(const profile* shape, size_t step)
{
    return (step + 1) % shape->parity_spacing == 0;
}

/* Ones at `first` and a period later lead back to state 0. Is any of their parity sent? */
static bool parity_guards(const profile* shape, size_t first)
{
    unsigned state = 0;
    for (size_t i = 0; i <= shape->period; i++) {
        const unsigned branch = rsc_branch(shape->rsc, state, i % shape->period == 0);
        if (rsc_branch_parity(shape->rsc, branch) && sends_parity(shape, first + i))
            return true;
        state = branch >> 1;
    }
    return false;
}

/*
 * A bit is sent twice if it would otherwise end a codeword of weight 2 and the shortest span. Some
 * of those, evenly spread, then get all the `spare` places that are left.
 */
static void count_copies(const profile* shape, size_t count, size_t spare, uint8_t* copies)
{
    size_t doubled = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t period = shape->period;
        const bool weak = period > 0 && i >= period && copies[i - period] == 1 &&
                          !parity_guards(shape, i - period);
        copies[i] = 1 + weak;
        doubled += weak;
    }
    const size_t left = spare - doubled;
    const size_t often = MIN(divide_up(left, MOST_COPIES - 2), doubled);
    for (size_t i = 0, seen = 0, chosen = 0; i < count && chosen < often; i++)
        if (copies[i] == 2 && seen++ == (2 * chosen + 1) * doubled / (2 * often)) {
            copies[i] += (uint8_t)((chosen + 1) * left / often - chosen * left / often);
            chosen++;
        }
}

/* Copies of the tail fill any places that are left over. */
static void list_first_part(const outer_code* code, const profile* shape, uint8_t* copies,
                            size_t length, uint32_t* list)
{
    const size_t count = code->info_bits;
    const size_t tail_bits = 2 * (size_t)shape->rsc.memory;
    count_copies(shape, count, length - count - count / shape->parity_spacing - tail_bits, copies);
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        for (int copy = 0; copy < copies[i]; copy++)
            list[used++] = (uint32_t)i;
        if (sends_parity(shape, i))
            list[used++] = (uint32_t)(count + i);
    }
    for (size_t i = 0; used < length; i++)
        list[used++] = (uint32_t)(2 * count + i % tail_bits);
}

coopdsm_status serial_code_init(serial_code* code, arena* memory, const serial_design* design)
{
    const size_t count = design->info_bits;
    const profile* shape = &PROFILES[design->profile];
    uint8_t* copies = ARENA_NEW(memory, uint8_t, count);
    code->outer.info_bits = count;
    rsc_encoder_init(&code->outer.encoder, shape->rsc);
    code->lists.parts = design->parts;
    for (int p = 0; p < design->parts; p++) {
        /* These are the lengths of a terminated turbo code's parts, so the air time is the same. */
        const size_t length = p ? count + 4 : 2 * count + 8;
        uint32_t* list = ARENA_NEW(memory, uint32_t, length);
        uint32_t* order = code->interleavers[p] = ARENA_NEW(memory, uint32_t, length);
        TRY(arena_status(memory));
        if (p == 0)
            list_first_part(&code->outer, shape, copies, length, list);
        for (size_t i = 0; p > 0 && i < length; i++)
            list[i] = (uint32_t)(i % count);
        code->lists.lengths[p] = length;
        code->lists.indices[p] = list;
        const spreading_rules rules = {count, copies, shape->reach, shape->period};
        spread_interleaver(&rules, list, length, interleaver_seed(design->seed, USE_CODE, p),
                           order);
    }
    return COOPDSM_OK;
}
