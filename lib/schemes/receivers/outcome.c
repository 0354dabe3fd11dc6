/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "schemes/receivers/outcome.h"

#include <string.h>

bool outcome_is(const outcome* best, const uint8_t* bits)
{
    return best->has_word && memcmp(best->bits, bits, best->length) == 0;
}

static void keep(outcome* best, const uint8_t* bits, float error_rate)
{
    if (!outcome_is(best, bits)) {
        memcpy(best->bits, bits, best->length);
        best->has_word = true;
        best->converged = best->has_score = false;
    }
    best->decision.error_rate = error_rate;
}

static void keep_if_likelier(outcome* best, const uint8_t* bits, float error_rate)
{
    if (!best->has_score)
        best->score = word_judge_score(best->judge, best->bits);
    const word_score score = word_judge_score(best->judge, bits);
    if (word_judge_prefers(best->judge, &score, &best->score)) {
        keep(best, bits, error_rate);
        best->score = score;
    }
    best->has_score = true;
}

void outcome_consider(outcome* best, const uint8_t* bits, siso_decision decision, bool converged)
{
    best->decision.iterations += decision.iterations;
    best->settled = converged && (!best->judge || word_judge_confirms(best->judge, bits));
    /*
     * A word that expects e wrong bits is right with a probability of about exp(-e). Of two that
     * are certainly wrong, the likelier need not have fewer wrong bits.
     */
    const float fewest =
        fminf(decision.error_rate, best->decision.error_rate) * (float)best->length;
    const bool is_open = best->has_word && (!best->settled || best->converged);
    if (is_open && best->judge && fewest < CERTAIN_NATS && !outcome_is(best, bits))
        keep_if_likelier(best, bits, decision.error_rate);
    else if (!is_open || decision.error_rate < best->decision.error_rate)
        keep(best, bits, decision.error_rate);
    best->converged = best->converged || (converged && outcome_is(best, bits));
}

void outcome_keep_likelier(outcome* best, const uint8_t* bits, siso_decision decision)
{
    best->decision.iterations = decision.iterations;
    if (best->has_word && best->judge && !outcome_is(best, bits))
        keep_if_likelier(best, bits, decision.error_rate);
    else
        keep(best, bits, decision.error_rate);
}
