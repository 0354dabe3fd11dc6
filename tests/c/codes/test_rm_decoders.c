/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/bits.h"
#include "codes/reed_muller/rm_decoder.h"
#include "support/rm_codes.h"

typedef struct {
    arena memory;
    rm_code code;
    rm_decoder decoder;
    rm_part parts[2];
    uint8_t sent[128];
    uint8_t word[256];
    uint8_t decoded[128];
    float llrs[256];
    float metrics[2][1024];
    uint64_t seed;
} bench;

static bench* bench_of(rm_code code, bool hard, int list_size, int block_bits)
{
    bench* b = arena_create_owner(sizeof *b);
    check_that(b, "out of memory");
    b->code = code;
    check_ok(rm_decoder_init(&b->decoder, &b->memory, &b->code, hard, list_size, block_bits));
    for (int p = 0; p < 2; p++)
        b->parts[p] = (rm_part){p * code.half,
                                code.half,
                                b->llrs + p * code.half,
                                block_bits > 1 ? b->metrics[p] : NULL,
                                block_bits,
                                0};
    return b;
}

/* BPSK with this noise deviation. Metrics are noise alone, which tries the decoder hardest. */
static void send(bench* b, double deviation)
{
    draw_bits(&b->seed, (size_t)b->code.info_bits, b->sent);
    rm_word_of(&b->code, b->sent, b->word);
    for (int i = 0; i < 2 * b->code.half; i++)
        b->llrs[i] = (float)(2 * b->word[i] - 1 + deviation * draw_normal(&b->seed));
    for (int p = 0; p < 2; p++)
        for (size_t i = 0; i < COUNT_OF(b->metrics[p]) && b->parts[p].metrics; i++)
            b->metrics[p][i] = (float)draw_normal(&b->seed);
}

static bool decodes(bench* b)
{
    rm_decode(&b->decoder, b->parts, b->decoded);
    return memcmp(b->decoded, b->sent, (size_t)b->code.info_bits) == 0;
}

static double likelihood(const rm_part* part, const uint8_t* word)
{
    const int width = part->block_bits;
    double sum = 0;
    for (int i = 0; i < part->length && part->llrs; i++)
        if (!part->metrics)
            sum += word[part->start + i] * (double)part->llrs[i];
        else if (i % width == 0)
            sum += part->metrics[((uint32_t)(i / width) << width) + bits_read(word + part->start,
                                                                              (size_t)part->length,
                                                                              (size_t)i, width)];
    return exp(sum);
}

/* The decision must be the likeliest of all messages, and know its chance of being wrong. */
static void check_against_brute_force(bench* b)
{
    const float error_probability = rm_decode(&b->decoder, b->parts, b->decoded);
    const uint64_t decided = rm_message_of(&b->code, b->decoded).words[0];
    double best = 0;
    double total = 0;
    double chosen = 0;
    for (uint64_t message = 0; message >> b->code.info_bits == 0; message++) {
        uint8_t word[256];
        rm_encode(&b->code, &(bitset){{message}}, word);
        const double both = likelihood(&b->parts[0], word) * likelihood(&b->parts[1], word);
        best = fmax(best, both);
        total += both;
        chosen = message == decided ? both : chosen;
    }
    check_close(chosen / best, 1, 1e-4);
    check_close(error_probability, 1 - best / total, 1e-3);
}

static void check_with_each_half_missing(bench* b)
{
    for (int trial = 0; trial < 6; trial++) {
        send(b, 1.5);
        for (int p = 0; p < 2; p++)
            b->parts[p].llrs = trial % 3 == p ? NULL : b->llrs + b->parts[p].start;
        check_against_brute_force(b);
    }
    arena_release(&b->memory);
}

TEST(maximum_likelihood_equals_brute_force_from_llrs_and_from_metrics)
{
    FOR_EACH_RM_CODE (r, n) {
        const rm_code code = rm_code_of(r, n, n % 2 ? "kp" : "cp", "random");
        FOR_EACH_ISA (set)
            for (int block_bits = 1; block_bits <= 5 && code.info_bits <= 11; block_bits += 2)
                check_with_each_half_missing(bench_of(code, false, 0, block_bits));
    }
    check_with_each_half_missing(bench_of(rm_code_of(2, 6, "kp", "random"), false, 0, 4));
}

TEST(a_list_with_room_for_every_word_equals_brute_force)
{
    FOR_EACH_RM_CODE (r, n) {
        const rm_code code = rm_code_of(r, n, n % 2 ? "cp" : "kp", "random");
        for (int block_bits = 1; block_bits <= 3 && code.info_bits <= 8; block_bits += 2)
            check_with_each_half_missing(bench_of(code, false, 1 << code.info_bits, block_bits));
    }
}

TEST(a_short_list_comes_close_to_maximum_likelihood)
{
    const rm_code code = rm_code_of(2, 6, "kp", "random");
    bench* benches[2] = {bench_of(code, false, 0, 1), bench_of(code, false, 32, 1)};
    int lost[2] = {0};
    for (int i = 0; i < 2; i++) {
        for (int trial = 0; trial < 500; trial++) {
            send(benches[i], 1.35);
            lost[i] += !decodes(benches[i]);
        }
        arena_release(&benches[i]->memory);
    }
    check_that(lost[0] > 40 && lost[1] < 1.15 * lost[0], "%d against %d", lost[1], lost[0]);
}

/* Makes as many bits wrong as a code with this distance is sure to correct. */
static void damage(bench* b, int start, int length, int distance)
{
    for (int errors = 0; errors < (distance - 1) / 2;) {
        const int place = start + (int)splitmix_below(&b->seed, (uint32_t)length);
        if ((b->llrs[place] > 0) == b->word[place]) {
            b->llrs[place] *= -1;
            errors++;
        }
    }
}

static void check_bounded_distance(bench* b, bool relay_alone_will_do)
{
    const int half = b->code.half;
    const int distance = 2 * half >> b->code.order;
    for (int trial = 0; trial < 12; trial++) {
        const int missing = trial % 3;
        if (missing == 0 && !relay_alone_will_do)
            continue;
        send(b, 0);
        if (missing == 2)
            damage(b, 0, 2 * half, distance);
        else
            damage(b, missing ? 0 : half, half, distance / 2);
        for (int p = 0; p < 2; p++)
            b->parts[p].llrs = missing == p ? NULL : b->llrs + p * half;
        check_that(decodes(b), "R(%d,%d), hard %d, missing part %d", b->code.order,
                   b->code.variables, b->decoder.hard, missing);
    }
    arena_release(&b->memory);
}

TEST(majority_logic_and_lists_correct_half_the_distance_in_every_code)
{
    FOR_EACH_RM_CODE (r, n)
        for (int hard = 0; hard < 2; hard++) {
            const char* construction = (r + n + hard) % 2 ? "kp" : "cp";
            rm_code code = rm_code_of(r, n, construction, "random");
            check_bounded_distance(bench_of(code, hard, 4, 1), false);
            if (code.info_bits <= 8 || code.info_bits > 16) {
                code = rm_code_of(r, n, construction, "best-map");
                check_bounded_distance(bench_of(code, hard, 4, 1), true);
            }
        }
}

TEST(majority_logic_corrects_every_pattern_of_three_errors_in_the_papers_code)
{
    bench* b = bench_of(rm_code_of(2, 5, "kp", "4,7,9,10,11"), true, 0, 1);
    for (int i = 0; i < 32; i++)
        for (int j = 0; j < i; j++)
            for (int k = 0; k < j; k++) {
                send(b, 0);
                b->llrs[i] *= -1;
                b->llrs[j] *= -1;
                b->llrs[k] *= -1;
                assert_true(decodes(b));
            }
    arena_release(&b->memory);
}

TEST(no_decoder_is_sure_of_a_word_that_it_has_not_heard)
{
    const rm_code code = rm_code_of(2, 5, "kp", "1,2,3,5,8"); /* its relay sends too little */
    for (int kind = 0; kind < 3; kind++) {
        bench* b = bench_of(code, kind == 0, kind == 1 ? 32 : 0, 1);
        send(b, 0);
        for (int p = 0; p < 2; p++) {
            b->parts[p].llrs = NULL;
            assert_true(rm_decode(&b->decoder, b->parts, b->decoded) >= 0.5f);
        }
        arena_release(&b->memory);
    }
}

TEST(a_relay_that_owns_up_to_errors_cannot_overrule_a_clear_source)
{
    for (int list_size = 0; list_size <= 32; list_size += 32) {
        bench* b = bench_of(rm_code_of(2, 5, "kp", "4,7,9,10,11"), false, list_size, 1);
        for (int trial = 0; trial < 20; trial++) {
            send(b, 0);
            uint8_t wrong[256];
            b->sent[trial % 11] ^= 1;
            rm_word_of(&b->code, b->sent, wrong);
            b->sent[trial % 11] ^= 1;
            for (int i = 0; i < 32; i++)
                b->llrs[i] = i < 16 ? 6 * b->llrs[i] : 100 * (wrong[i] - 0.5f);
            b->parts[1].error_rate = 0;
            assert_false(decodes(b));
            b->parts[1].error_rate = 0.01f;
            assert_true(decodes(b));
        }
        arena_release(&b->memory);
    }
}

RUN_TESTS(
    cmocka_unit_test(maximum_likelihood_equals_brute_force_from_llrs_and_from_metrics),
    cmocka_unit_test(a_list_with_room_for_every_word_equals_brute_force),
    cmocka_unit_test(a_short_list_comes_close_to_maximum_likelihood),
    cmocka_unit_test(majority_logic_and_lists_correct_half_the_distance_in_every_code),
    cmocka_unit_test(majority_logic_corrects_every_pattern_of_three_errors_in_the_papers_code),
    cmocka_unit_test(no_decoder_is_sure_of_a_word_that_it_has_not_heard),
    cmocka_unit_test(a_relay_that_owns_up_to_errors_cannot_overrule_a_clear_source))
