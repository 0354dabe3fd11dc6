/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The two-block detector's short cuts, against the long way, on every instruction set. */
#include "modem/detector.h"
#include "support/brute_force.h"
#include "support/toy_channel.h"

typedef struct {
    arena memory;
    detector two_block;
    toy_channel channel;
    coopdsm_observation heard;
    size_t bits;
    float* priors;
    float* expected;
    float* llrs;
} bench;

static void set_up(bench* b, const char* text, size_t blocks, float noise)
{
    uint64_t seed = 5;
    modem_spec spec;
    coopdsm_settings* settings = settings_of("%s", text);
    *b = (bench){0};
    check_ok(modem_spec_read(&spec, &b->memory, settings));
    coopdsm_settings_destroy(settings);
    b->bits = blocks * (size_t)spec.block_bits - 1;
    check_ok(detector_init(&b->two_block, &b->memory, &spec, b->bits));
    b->channel = toy_channel_of(&b->memory, spec.nt, spec.nr, modem_symbols(&spec, b->bits), false);
    b->priors = TEST_ARRAY(&b->memory, float, b->bits);
    b->expected = TEST_ARRAY(&b->memory, float, b->bits);
    b->llrs = TEST_ARRAY(&b->memory, float, b->bits);
    uint8_t* bits = TEST_ARRAY(&b->memory, uint8_t, b->bits);
    draw_bits(&seed, b->bits, bits);
    draw_llrs(&seed, b->bits, 2, b->priors);
    modem_map(&spec, bits, b->bits, b->channel.sent);
    b->heard = toy_carry(&b->channel, &seed, noise, 0);
}

static void detect(bench* b, bool with_priors, summing rule, float* llrs)
{
    check_ok(detector_observe(&b->two_block, &b->heard));
    detector_llrs(&b->two_block, with_priors ? b->priors : NULL, rule, llrs);
}

/* The plain version visits every permutation. */
TEST(eight_antennas_equal_a_sum_over_all_permutations)
{
    bench b;
    set_up(&b, "nt=8 nr=2", 2, 1);
    for (int log_map = 0; log_map < 2; log_map++)
        FOR_EACH_ISA (set) {
            detect(&b, true, summing_of(log_map), set == ISA_PLAIN ? b.expected : b.llrs);
            for (size_t bit = 0; bit < b.bits && set != ISA_PLAIN; bit++)
                check_close(b.llrs[bit], b.expected[bit], 2e-2);
        }
    arena_release(&b.memory);
}

/* Linear weights may cut off an LLR beyond 40, and maxima may be off by a few nats. */
static void check_rough(const char* text, float noise, bool with_priors, double tolerance)
{
    bench b;
    set_up(&b, text, 18, noise);
    FOR_EACH_ISA (set) {
        if (set == ISA_PLAIN)
            continue;
        detect(&b, with_priors, SUM_LOG_MAP, b.expected);
        detect(&b, with_priors, SUM_ROUGH, b.llrs);
        for (size_t bit = 0; bit < b.bits; bit++)
            if (fabsf(b.expected[bit]) < 40 || tolerance > 1)
                check_close(b.llrs[bit], b.expected[bit], tolerance);
            else
                check_that(b.llrs[bit] * copysignf(1, b.expected[bit]) > 39, "%s: %g for %g", text,
                           b.llrs[bit], b.expected[bit]);
    }
    arena_release(&b.memory);
}

TEST(rough_sums_follow_exact_ones_at_any_level)
{
    static const char* const cases[] = {"nt=3 nr=1",
                                        "nt=4 nr=4",
                                        "nt=4 nr=1 constellation=qpsk",
                                        "nt=5 nr=2 constellation=16psk",
                                        "nt=4 nr=2 constellation=16qam",
                                        "nt=7 nr=3"};
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        check_rough(cases[i / 2], 1, i % 2, 0.4);
        check_rough(cases[i / 2], 0.2f, i % 2, 0.4);
        check_rough(cases[i / 2], 3e-4f, i % 2, 3);
    }
}

/* With one lane the recursion goes block by block. */
TEST(rings_in_rounds_equal_rings_in_order)
{
    static const float noises[] = {2, 0.1f, 1e-3f};
    for (size_t i = 0; i < 2 * COUNT_OF(noises); i++) {
        bench b;
        set_up(&b, i % 2 ? "nt=5 nr=1 constellation=16qam" : "nt=2 nr=2 constellation=16qam", 50,
               noises[i / 2]);
        b.heard.noise = 0;
        float noise = 0;
        FOR_EACH_ISA (set) {
            detect(&b, false, SUM_MAX, set == ISA_PLAIN ? b.expected : b.llrs);
            noise = set == ISA_PLAIN ? b.two_block.observation.noise : noise;
            check_close(b.two_block.observation.noise / noise, 1, 0.01);
            for (size_t bit = 0; bit < b.bits && set != ISA_PLAIN; bit++)
                check_close(b.llrs[bit], b.expected[bit], 0.1 + 0.03 * fabsf(b.expected[bit]));
        }
        arena_release(&b.memory);
    }
}

TEST(a_frame_is_split_into_its_samples_and_bad_ones_are_tamed)
{
    for (int nt = 2; nt <= DSM_MAX_NT; nt++) {
        bench b;
        char text[32];
        snprintf(text, sizeof text, "nt=%d nr=3", nt);
        set_up(&b, text, 30 + (size_t)nt, 1);
        const dsm_frame* frame = &b.two_block.frame;
        const size_t spoilt = nt % 2 ? 7 : b.channel.symbols;
        if (spoilt < b.channel.symbols)
            b.channel.heard[1][spoilt] = complex_of(NAN, -INFINITY);
        FOR_EACH_ISA (set) {
            check_ok(detector_observe(&b.two_block, &b.heard));
            double energy = 0;
            for (size_t i = 0; i < 3 * b.channel.symbols; i++) {
                const size_t time = i / 3;
                const coopdsm_complex sample =
                    i == 3 * spoilt + 1 ? complex_of(0, -1e15f) : b.channel.heard[i % 3][time];
                check_that(dsm_frame_sample(frame, (int)(time % (size_t)nt), (int)(i % 3),
                                            time / (size_t)nt) == sample,
                           "%s: sample %zu on %s", text, i, isa_name(set));
                energy += power_of(sample);
            }
            check_close(b.two_block.power * 3.0 * (double)b.channel.symbols / energy, 1, 1e-4);
        }
        arena_release(&b.memory);
    }
}

RUN_TESTS(cmocka_unit_test(eight_antennas_equal_a_sum_over_all_permutations),
          cmocka_unit_test(rough_sums_follow_exact_ones_at_any_level),
          cmocka_unit_test(rings_in_rounds_equal_rings_in_order),
          cmocka_unit_test(a_frame_is_split_into_its_samples_and_bad_ones_are_tamed))
