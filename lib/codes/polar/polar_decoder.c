/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Decodes a polar_code from either half or both.
 *
 * Successive cancellation of the whole word starts on q2, which needs both halves, so one faded
 * half can spoil it. Each half by itself is therefore a further source of candidates. A candidate's
 * score is ln P(half | its LLRs), added over the halves. The words that no list reached are taken
 * to be like 2^K random ones, each with the probability 2^-n a half. That gives the chance of an
 * error.
 */
#include "codes/polar/polar.h"

#include "base/numbers.h"
#include "kernels/bits/reorder.h"
#include "kernels/bits/soft_bits.h"

#include <string.h>

typedef enum { FIRST_HALF, SECOND_HALF, WHOLE } candidate_source;

typedef struct {
    const polar_code* code;
    polar_options options;
    polar_list half;
    polar_list whole;
    float* llrs;
    float* clipped;
    uint8_t* word;
    size_t count;
    uint8_t* candidates; /* [candidate][bit] */
    float* scores[2];
    size_t best;
    float word_error_probability;
} polar_decoder;

static void add_candidates(polar_decoder* d, candidate_source source)
{
    const polar_code* code = d->code;
    const size_t size = (size_t)code->info_bits;
    polar_list* list = source == WHOLE ? &d->whole : &d->half;
    polar_list_decode(list, d->llrs + (source == SECOND_HALF ? code->half : 0));
    for (int path = 0; path < list->count; path++) {
        uint8_t* bits = d->candidates + d->count * size;
        for (int i = 0; i < code->info_bits; i++)
            bits[i] = polar_list_coefficient(list, path, code->order[i]);
        /* The second half's coefficients are q1's plus q2's, and q2 holds later bits. */
        for (int i = code->q2_bits - 1; i >= 0 && source == SECOND_HALF; i--)
            bits[i] ^= bits[code->info_bits - code->q2_bits + i];
        bool known = false;
        for (size_t other = 0; other < d->count && !known; other++)
            known = memcmp(d->candidates + other * size, bits, size) == 0;
        d->count += !known;
    }
}

static void score_candidates(polar_decoder* d)
{
    const size_t half = (size_t)d->code->half;
    float offsets[2] = {0};
    for (size_t i = 0; i < 2 * half; i++)
        offsets[i / half] -= log1pf(expf(-fabsf(d->llrs[i])));
    for (size_t c = 0; c < d->count; c++) {
        polar_encode(d->code, d->candidates + c * (size_t)d->code->info_bits, d->word);
        for (size_t p = 0; p < 2; p++) {
            float against = 0;
            for (size_t i = p * half; i < (p + 1) * half; i++)
                against += MAX(d->word[i] ? -d->llrs[i] : d->llrs[i], 0);
            d->scores[p][c] = offsets[p] - against;
        }
    }
}

/* ln of the chance of one wrong message at this distance, if all distances are equally likely. */
static float log_prior_of_mistake(size_t bits, size_t distance)
{
    const float n = (float)bits, k = (float)distance, p = k / (n + 1);
    /* The binomial coefficient is about e^(n H(p)). */
    return -logf(n) + k * logf(p) + (n - k) * log1pf(-p);
}

/* The likelihood of the second half if candidate `c` was sent, but its encoder got another message.
 */
static float score_of_mistake(const polar_decoder* d, size_t c)
{
    const size_t bits = (size_t)d->code->info_bits;
    /* A message that is not on the list fits as a random word does. */
    float sum = -(float)M_LN2 * (float)d->code->half;
    for (size_t other = 0; other < d->count; other++) {
        size_t distance = 0;
        for (size_t i = 0; i < bits; i++)
            distance += d->candidates[c * bits + i] != d->candidates[other * bits + i];
        if (distance)
            sum = log_add(sum, d->scores[1][other] + log_prior_of_mistake(bits, distance));
    }
    return sum;
}

/* If the second half's encoder may have erred, that half may be the word of any other message. */
static void choose(polar_decoder* d, float error_rate)
{
    const float random_half = -(float)M_LN2 * (float)d->code->half;
    const float messages = (float)M_LN2 * (float)d->code->info_bits;
    float* totals = d->scores[0];
    d->best = 0;
    for (size_t c = 0; c < d->count; c++) {
        const float mistake = error_rate > 0 ? score_of_mistake(d, c) + logf(error_rate) : LOG_ZERO;
        totals[c] += log_add(d->scores[1][c], mistake);
        d->best = totals[c] > totals[d->best] ? c : d->best;
    }
    float rest = messages + 2 * random_half;
    for (size_t c = 0; c < d->count; c++)
        rest = c == d->best ? rest : log_add(rest, totals[c]);
    d->word_error_probability = expf(rest - log_add(rest, totals[d->best]));
}

static bool decode(void* state, const siso_part* parts, bool afresh)
{
    polar_decoder* d = state;
    const size_t half = (size_t)d->code->half;
    (void)afresh;
    memset(d->llrs, 0, 2 * half * sizeof(float));
    for (int p = 0; p < 2; p++)
        if (parts[p].soft) {
            KERNEL(llr_clip)(parts[p].soft, half, FLOAT_LLR_LIMIT, d->clipped);
            scatter_floats(d->clipped, d->options.positions[p], half, d->llrs);
        }
    const bool both = parts[0].soft && parts[1].soft;
    d->count = 0;
    if (both)
        add_candidates(d, WHOLE);
    if (both ? d->options.halves_too : !parts[1].soft)
        add_candidates(d, FIRST_HALF);
    if (both ? d->options.halves_too : parts[1].soft != NULL)
        add_candidates(d, SECOND_HALF);
    score_candidates(d);
    choose(d, parts[1].soft ? parts[1].error_rate : 0);
    return true;
}

static siso_decision decide(void* state, uint8_t* bits)
{
    const polar_decoder* d = state;
    const size_t size = (size_t)d->code->info_bits;
    memcpy(bits, d->candidates + d->best * size, size);
    return (siso_decision){0, d->word_error_probability / 2};
}

coopdsm_status polar_siso_init(siso_decoder* siso, arena* memory, const polar_code* code,
                               const polar_options* options)
{
    static const siso_class class = {decode, NULL, decide};
    polar_decoder* d = ARENA_NEW(memory, polar_decoder, 1);
    TRY(arena_status(memory));
    *siso = (siso_decoder){&class, d};
    const size_t most = 3 * (size_t)options->list_size;
    *d =
        (polar_decoder){.code = code,
                        .options = *options,
                        .llrs = ARENA_NEW(memory, float, 2 * (size_t)code->half),
                        .clipped = ARENA_NEW(memory, float, (size_t)code->half),
                        .word = ARENA_NEW(memory, uint8_t, 2 * (size_t)code->half),
                        .candidates = ARENA_NEW(memory, uint8_t, most * (size_t)code->info_bits),
                        .scores = {ARENA_NEW(memory, float, most), ARENA_NEW(memory, float, most)}};
    TRY(polar_list_init(&d->half, memory, code->variables, options->list_size));
    TRY(polar_list_init(&d->whole, memory, code->variables + 1, options->list_size));
    for (int i = 0; i < code->info_bits; i++)
        d->half.free[code->order[i]] = d->whole.free[code->order[i]] = true;
    for (int i = 0; i < code->q2_bits; i++) {
        const int members[2] = {code->half + code->order[i],
                                code->order[code->info_bits - code->q2_bits + i]};
        d->whole.free[members[0]] = true;
        TRY(polar_list_restrict(&d->whole, memory, members, 2));
    }
    return COOPDSM_OK;
}
