/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The setting rm-selection. What its names stand for is part of the on-air format. */
#include "codes/reed_muller/rm_selection.h"

#include "base/numbers.h"
#include "codes/interleaver/permutation.h"
#include "codes/reed_muller/rm_search.h"

/* `best` searches codes of up to this many bits, and weighs at most this many codewords. */
enum { LARGEST_SEARCHED = 16, SELECTION_WORDS = 1 << 26, MAP_WORDS = 1 << 24 };

coopdsm_status rm_code_select(rm_code* code, const char* selection, uint64_t seed)
{
    const int named = choice_index("best|best-map|random", selection);
    if (named < 0)
        return rm_code_parse(code, selection);
    if (named == 2) {
        int chosen[RM_MAX_HALF];
        uint64_t state = interleaver_seed(seed, USE_SELECTION, 0);
        rm_draw_selection(code, &state, chosen);
        rm_code_choose(code, chosen);
        return COOPDSM_OK;
    }
    /* R(n, n) has one selection, and with it the second half would be all zeros. */
    const bool maps = named == 1 || code->q2_bits == code->info_bits;
    coopdsm_rm_candidate best;
    rm_ranking ranking = {&best, 1, 0};
    if (code->info_bits <= LARGEST_SEARCHED)
        rm_search(*code, maps ? COOPDSM_RM_LINEAR_MAPS : COOPDSM_RM_SELECTIONS,
                  MIN((maps ? MAP_WORDS : SELECTION_WORDS) >> code->info_bits, 8192), 1, &ranking);
    if (ranking.count > 0)
        return rm_code_parse(code, best.selection);
    rm_code_choose_decodable(code);
    return COOPDSM_OK;
}

coopdsm_status coopdsm_rm_search(const coopdsm_settings* settings, coopdsm_rm_space space,
                                 uint64_t trials, coopdsm_rm_candidate* best, size_t capacity,
                                 size_t* found)
{
    REQUIRE(best);
    REQUIRE(found);
    rm_code code;
    TRY(rm_code_init(&code, settings));
    if (code.info_bits > RM_MAX_ENUMERATED_BITS)
        return INVALID("rm-code: R(%d,%d) has 2^%d words at the destination, and at most 2^%d can "
                       "be weighed",
                       code.order, code.variables, code.info_bits, RM_MAX_ENUMERATED_BITS);
    if ((unsigned)space > COOPDSM_RM_LINEAR_MAPS)
        return INVALID("space: %d is not a coopdsm_rm_space", (int)space);
    if (capacity == 0 || (trials == 0 && space != COOPDSM_RM_GIVEN))
        return INVALID("trials: a search needs at least one, and room for one result");
    rm_ranking ranking = {best, capacity, 0};
    if (space == COOPDSM_RM_GIVEN) {
        TRY(rm_code_select(&code, settings_text(settings, "rm-selection", "best"),
                           settings_integer(settings, "interleaver-seed", 1)));
        rm_weigh(&code, &ranking);
    } else {
        rm_search(code, space, trials, settings_integer(settings, "seed", 1), &ranking);
    }
    *found = ranking.count;
    return COOPDSM_OK;
}
