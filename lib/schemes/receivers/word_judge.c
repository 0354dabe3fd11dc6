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
    for (int s = 0; s < slots->senders; s++) {
        const scheme_sender* sender = &scheme->senders[s];
        bits = MAX(bits, sender->coded_bits);
        symbols = MAX(symbols, modem_symbols(&sender->modem, sender->coded_bits));
    }
    *judge = (word_judge){.slots = slots,
                          .mother = ARENA_NEW(memory, uint8_t, scheme->mother_bits),
                          .coded = ARENA_NEW(memory, uint8_t, bits),
                          .source_llrs = ARENA_NEW(memory, float, scheme->senders[0].coded_bits)};
    for (int n = 0; n < scheme->senders[0].modem.nt; n++)
        judge->sent[n] = ARENA_NEW(memory, coopdsm_complex, symbols);
    return arena_status(memory);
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

double word_judge_score(word_judge* judge, const uint8_t* bits)
{
    double score = 0;
    for (int s = 0; s < judge->slots->senders; s++) {
        const detector* slot = &judge->slots->detectors[s];
        if (!judge->slots->soft[s])
            continue;
        encode(judge, s, bits);
        modem_map(&slot->spec, judge->coded, slot->bits, judge->sent);
        score += word_likelihood(slot, judge->sent);
    }
    return score;
}

bool word_judge_confirms(word_judge* judge, const uint8_t* bits)
{
    encode(judge, 0, bits);
    const float evidence = KERNEL(llr_least_evidence)(judge->source_llrs, judge->coded,
                                                      judge->slots->detectors[0].bits);
    return evidence >= CERTAIN_NATS;
}
