/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/reed_muller/rm_decoder.h"

#include "base/bits.h"
#include "base/numbers.h"
#include "codes/reed_muller/rm_majority.h"
#include "kernels/bits/walsh.h"

static float count_lightest_words(int order, int variables)
{
    order = MIN(order, variables);
    double count = 1 << order;
    for (int i = 0; i < variables - order; i++)
        count *= (double)((1 << (variables - i)) - 1) / ((1 << (variables - order - i)) - 1);
    return (float)count;
}

static coopdsm_status init_list(polar_list* list, arena* memory, int order, int variables, int size)
{
    TRY(polar_list_init(list, memory, variables, size));
    for (unsigned monomial = 0; monomial < 1u << variables; monomial++)
        list->free[monomial] = __builtin_popcount(monomial) <= order;
    return COOPDSM_OK;
}

static coopdsm_status init_lists(rm_decoder* d, arena* memory, int size)
{
    const rm_code* code = d->code;
    d->candidates = ARENA_NEW(memory, bitset, 3 * (size_t)size);
    for (int p = 0; p < 2; p++)
        d->scores[p] = ARENA_NEW(memory, float, 3 * (size_t)size);
    TRY(init_list(&d->half, memory, code->order, code->variables - 1, size));
    TRY(init_list(&d->whole, memory, code->order, code->variables, size));
    for (int j = 0; j < code->q2_bits; j++) {
        int members[RM_MAX_HALF + 1] = {code->half + code->q2_monomials[j]};
        int count = 1;
        for (int i = 0; i < code->info_bits; i++)
            if (bitset_get(&code->map[j], i))
                members[count++] = code->monomials[i];
        TRY(polar_list_restrict(&d->whole, memory, members, count));
    }
    return COOPDSM_OK;
}

coopdsm_status rm_decoder_init(rm_decoder* d, arena* memory, const rm_code* code, bool hard,
                               int list_size, int block_bits)
{
    d->code = code;
    d->hard = hard;
    d->invertible = rm_invert_second_half(code, d->inverse);
    d->neighbours = count_lightest_words(code->order, code->variables - 1);
    if (hard)
        return COOPDSM_OK;
    if (list_size > 0)
        return init_lists(d, memory, list_size);
    for (int i = 0; i < code->info_bits; i++) {
        uint8_t word[2 * RM_MAX_HALF];
        rm_encode(code, &(bitset){{(uint64_t)1 << i}}, word);
        for (int place = 0; place < 2 * code->half; place++)
            d->columns[place] |= (uint32_t)word[place] << i;
    }
    const size_t terms = (2 * (size_t)code->half / (size_t)block_bits + 2) << block_bits;
    d->masks = ARENA_NEW(memory, uint32_t, terms);
    d->values = ARENA_NEW(memory, float, terms);
    for (int p = 0; p < 2; p++)
        d->spectra[p] = ARENA_NEW(memory, float, (size_t)1 << code->info_bits);
    return arena_status(memory);
}

/* Writes a block's metrics as a sum of parities of its bits, and so of the message's. */
static size_t expand_block(rm_decoder* d, const rm_part* part, int first, size_t count)
{
    const int width = MIN(part->block_bits, part->length - first);
    const size_t labels = (size_t)1 << width;
    const float* metrics = part->metrics + ((size_t)(first / part->block_bits) << part->block_bits);
    float* values = d->values + count;
    uint32_t* masks = d->masks + count;
    for (size_t label = 0; label < labels; label++)
        values[label] = metrics[label << (part->block_bits - width)] / (float)labels;
    masks[0] = 0;
    for (size_t step = 1, bit = (size_t)width; bit-- > 0; step *= 2) {
        for (size_t label = 0; label < step; label++)
            masks[step + label] = masks[label] ^ d->columns[(size_t)(part->start + first) + bit];
        for (size_t label = 0; label < labels; label++)
            if (label & step) {
                const float difference = values[label - step] - values[label];
                values[label - step] += values[label];
                values[label] = difference;
            }
    }
    values[0] = 0;
    return count + labels;
}

static size_t add_terms(rm_decoder* d, const rm_part* part, size_t count)
{
    for (int first = 0; part->llrs && part->metrics && first < part->length;
         first += part->block_bits)
        count = expand_block(d, part, first, count);
    for (int i = 0; part->llrs && !part->metrics && i < part->length; i++, count++) {
        d->masks[count] = d->columns[part->start + i];
        d->values[count] = -part->llrs[i] / 2;
    }
    return count;
}

/*
 * An encoder that errs sends the word of one of the message's neighbours, so no message falls
 * further than this below the best fit of its part.
 */
static float mistake_floor(const rm_decoder* d, const rm_part* second)
{
    const float word_error_rate = MIN(2 * second->error_rate, 0.999f);
    return second->error_rate > 0 ? logf(word_error_rate / (1 - word_error_rate) / d->neighbours)
                                  : LOG_ZERO;
}

static float decode_ml(rm_decoder* d, const rm_part parts[2], bitset* message)
{
    const size_t size = (size_t)1 << d->code->info_bits;
    const bool uncertain = parts[1].llrs && parts[1].error_rate > 0;
    size_t count = add_terms(d, &parts[0], 0);
    if (!uncertain)
        count = add_terms(d, &parts[1], count);
    KERNEL(walsh_spectrum)(d->masks, d->values, count, size, d->spectra[0]);
    if (uncertain) {
        count = add_terms(d, &parts[1], 0);
        KERNEL(walsh_spectrum)(d->masks, d->values, count, size, d->spectra[1]);
        const spectrum_peak fit = KERNEL(walsh_peak)(d->spectra[1], size);
        const float floor = fit.value + log1pf(fit.rest) + mistake_floor(d, &parts[1]);
        KERNEL(walsh_add_floored)(d->spectra[1], size, floor, d->spectra[0]);
    }
    const spectrum_peak peak = KERNEL(walsh_peak)(d->spectra[0], size);
    *message = (bitset){{peak.index}};
    return peak.rest / (1 + peak.rest);
}

static bitset message_from(const rm_decoder* d, const bitset* coefficients, bool of_second_half)
{
    bitset listed = {{0}};
    bitset message = {{0}};
    for (int i = 0; i < d->code->info_bits; i++)
        if (bitset_get(coefficients, d->code->monomials[i]))
            bitset_flip(&listed, i);
    for (int i = 0; i < d->code->info_bits && of_second_half; i++)
        if (bitset_dot(&d->inverse[i], &listed))
            bitset_flip(&message, i);
    return of_second_half ? message : listed;
}

static float score(const rm_part* part, const uint8_t* word)
{
    const size_t length = (size_t)part->length;
    const size_t width = (size_t)part->block_bits;
    float sum = 0;
    word += part->start;
    for (size_t block = 0; part->llrs && part->metrics && block * width < length; block++)
        sum += part->metrics[(block << width) + bits_read(word, length, block * width, (int)width)];
    for (size_t i = 0; part->llrs && !part->metrics && i < length; i++)
        sum += (float)word[i] * part->llrs[i];
    return sum;
}

static size_t add_candidates(rm_decoder* d, polar_list* list, const float* llrs,
                             bool of_second_half, size_t count)
{
    const size_t earlier = count;
    polar_list_decode(list, llrs);
    for (int path = 0; path < list->count; path++) {
        bitset coefficients = {{0}};
        memcpy(coefficients.words, list->coefficients[0] + (size_t)path * list->set_words,
               list->set_words * sizeof(uint64_t));
        d->candidates[count] = message_from(d, &coefficients, of_second_half);
        bool known = false;
        for (size_t other = 0; other < earlier && !known; other++)
            known = memcmp(&d->candidates[other], &d->candidates[count], sizeof(bitset)) == 0;
        count += !known;
    }
    return count;
}

/*
 * ln of the odds that the second half's encoder took `message` for `encoded`. They fall with each
 * further minimum distance between the first halves, as far as that encoder knew anything at all.
 */
static float mistake_odds(const rm_decoder* d, const rm_part* second, const bitset* message,
                          const bitset* encoded)
{
    if (!(second->error_rate > 0))
        return LOG_ZERO;
    bitset difference = *message;
    bitset_add(&difference, encoded);
    uint8_t word[2 * RM_MAX_HALF];
    rm_encode(d->code, &difference, word);
    int distance = 0;
    for (int i = 0; i < d->code->half; i++)
        distance += word[i];
    const float further = (float)distance / (float)MAX(1, d->code->half >> d->code->order) - 1;
    const float trust = MAX(0, 1 - 2 * second->error_rate);
    return mistake_floor(d, second) * (1 + MAX(0, further) * trust);
}

/*
 * When one half has faded, the joint list fills with guesses, so each half has a list of its own
 * too.
 */
static float decode_lists(rm_decoder* d, const rm_part parts[2], const float* llrs,
                          const bool heard[2], bitset* message)
{
    size_t count = add_candidates(d, &d->half, llrs, false, 0);
    if (heard[1])
        count = add_candidates(d, &d->whole, llrs, false, count);
    if (heard[1] && d->invertible)
        count = add_candidates(d, &d->half, llrs + d->code->half, true, count);
    size_t encoded = 0;
    for (size_t c = 0; c < count; c++) {
        uint8_t word[2 * RM_MAX_HALF];
        rm_encode(d->code, &d->candidates[c], word);
        for (int p = 0; p < 2; p++)
            d->scores[p][c] = score(&parts[p], word);
        encoded = d->scores[1][c] > d->scores[1][encoded] ? c : encoded;
    }
    float* totals = d->scores[0];
    size_t best = 0;
    for (size_t c = 0; c < count; c++) {
        const float odds = mistake_odds(d, &parts[1], &d->candidates[c], &d->candidates[encoded]);
        totals[c] += log_add(d->scores[1][c], d->scores[1][encoded] + odds);
        best = totals[c] > totals[best] ? c : best;
    }
    float rest = 0;
    for (size_t c = 0; c < count; c++)
        rest += c == best ? 0 : expf(totals[c] - totals[best]);
    *message = d->candidates[best];
    return rest / (1 + rest);
}

static float decode_hard(const rm_decoder* d, const float* llrs, const bool heard[2],
                         bitset* message)
{
    const rm_code* code = d->code;
    const bool second_alone = !heard[0] && d->invertible;
    const int variables = code->variables - !(heard[0] && heard[1]);
    uint8_t bits[2 * RM_MAX_HALF] = {0};
    for (int i = 0; i < 1 << variables; i++)
        bits[i] = llrs[second_alone ? code->half + i : i] > 0;
    const bitset coefficients = rm_majority_decode(MIN(code->order, variables), variables, bits);
    *message = message_from(d, &coefficients, second_alone);
    if (!heard[0] && !(heard[1] && second_alone))
        return 1;
    /* What is left of `bits` are the errors. Up to half the distance, all are corrected. */
    int errors = 0;
    for (int i = 0; i < 1 << variables; i++)
        errors += bits[i];
    return 2 * errors < 1 << MAX(variables - code->order, 0) ? 0 : 0.5f;
}

float rm_decode(rm_decoder* d, const rm_part parts[2], uint8_t* bits)
{
    bitset message;
    float error_probability;
    if (d->spectra[0]) {
        error_probability = decode_ml(d, parts, &message);
    } else {
        float llrs[2 * RM_MAX_HALF] = {0};
        for (int p = 0; p < 2; p++)
            if (parts[p].llrs)
                memcpy(llrs + parts[p].start, parts[p].llrs,
                       (size_t)parts[p].length * sizeof *llrs);
        const bool heard[2] = {parts[0].llrs != NULL,
                               parts[1].llrs || (parts[0].llrs && parts[0].length > d->code->half)};
        error_probability = d->hard ? decode_hard(d, llrs, heard, &message)
                                    : decode_lists(d, parts, llrs, heard, &message);
    }
    for (int i = 0; i < d->code->info_bits; i++)
        bits[i] = bitset_get(&message, i);
    return error_probability;
}
