/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "schemes/receivers/word_judge.h"

#include "kernels/bits/reorder.h"
#include "kernels/detect/information.h"
#include "modem/word_likelihood.h"

#include <string.h>

coopdsm_status word_judge_init(word_judge* judge, arena* memory, const slot_detectors* slots)
{
    const coopdsm_scheme* scheme = slots->scheme;
    size_t bits = 0;
    size_t symbols = 0;
    *judge = (word_judge){.slots = slots};
    for (int s = 0; s < slots->senders; s++) {
        const scheme_sender* sender = &scheme->senders[s];
        bits = MAX(bits, sender->coded_bits);
        symbols = MAX(symbols, modem_symbols(&sender->modem, sender->coded_bits));
        judge->llrs[s] = ARENA_NEW(memory, float, sender->coded_bits);
    }
    judge->mother = ARENA_NEW(memory, uint8_t, scheme->mother_bits);
    judge->coded = ARENA_NEW(memory, uint8_t, bits);
    for (int n = 0; n < scheme->senders[0].modem.nt; n++)
        judge->sent[n] = ARENA_NEW(memory, coopdsm_complex, symbols);
    return arena_status(memory);
}

/* A sender that expects e wrong bits has them all right with a probability of about exp(-e). */
void word_judge_start(word_judge* judge, const siso_part* parts)
{
    for (int s = 0; s < judge->slots->senders; s++) {
        const float errors = s ? parts[s].error_rate * (float)judge->slots->scheme->info_bits : 0;
        const float trust = errors > 0 ? fmaxf(-logf(expm1f(errors)), 0) : INFINITY;
        judge->trust[s] = parts[s].soft ? trust : 0;
    }
}

void word_judge_take_llrs(word_judge* judge)
{
    const slot_detectors* slots = judge->slots;
    for (int s = 0; s < slots->senders; s++)
        if (judge->trust[s] > 0)
            memcpy(judge->llrs[s], slots->values[s], slots->detectors[s].bits * sizeof(float));
}

static void encode(word_judge* judge, int sender, const uint8_t* bits)
{
    const coopdsm_scheme* scheme = judge->slots->scheme;
    const scheme_sender* from = &scheme->senders[sender];
    scheme->class->encode(scheme, sender, bits, judge->mother);
    if (from->air_index)
        KERNEL(gather_bits)
    (judge->mother, scheme->mother_bits, from->air_index, from->coded_bits, judge->coded);
    else memcpy(judge->coded, judge->mother, from->coded_bits);
}

word_score word_judge_score(word_judge* judge, const uint8_t* bits)
{
    word_score score = {{0}};
    for (int s = 0; s < judge->slots->senders; s++) {
        const detector* slot = &judge->slots->detectors[s];
        if (judge->trust[s] == 0)
            continue;
        encode(judge, s, bits);
        modem_map(&slot->spec, judge->coded, slot->bits, judge->sent);
        score.slots[s] = word_likelihood(slot, judge->sent);
    }
    return score;
}

bool word_judge_prefers(const word_judge* judge, const word_score* a, const word_score* b)
{
    double lead = 0;
    for (int s = 0; s < judge->slots->senders; s++) {
        const double own = a->slots[s] - b->slots[s];
        if (!isnan(own))
            lead += copysign(fmin(fabs(own), judge->trust[s]), own);
    }
    return lead > 0;
}

bool word_judge_confirms(word_judge* judge, const uint8_t* bits)
{
    for (int s = 0; s < judge->slots->senders; s++) {
        if (judge->trust[s] == 0)
            continue;
        encode(judge, s, bits);
        const float evidence = KERNEL(llr_least_evidence)(judge->llrs[s], judge->coded,
                                                          judge->slots->detectors[s].bits);
        if (!(evidence >= (s == 0 ? CERTAIN_NATS : -CERTAIN_NATS)))
            return false;
    }
    return true;
}
