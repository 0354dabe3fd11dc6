/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The scores by which `best` chooses: between DSM's detectors, and between words. */
#include "kernels/detect/information.h"
#include "modem/dsm/detector_choice.h"
#include "modem/word_likelihood.h"
#include "support/brute_force.h"
#include "support/toy_channel.h"

typedef struct {
    arena memory;
    uint64_t seed;
    detector two_block;
    toy_channel channel;
    coopdsm_observation heard;
    uint8_t* bits;
} bench;

static void send_word(bench* b)
{
    draw_bits(&b->seed, b->two_block.bits, b->bits);
    modem_map(&b->two_block.spec, b->bits, b->two_block.bits, b->channel.sent);
}

static void set_up(bench* b, const char* text, size_t blocks, double noise)
{
    modem_spec spec;
    coopdsm_settings* settings = settings_of("%s", text);
    *b = (bench){.seed = 8};
    check_ok(modem_spec_read(&spec, &b->memory, settings));
    coopdsm_settings_destroy(settings);
    const size_t bits = blocks * (size_t)spec.block_bits;
    check_ok(detector_init(&b->two_block, &b->memory, &spec, bits));
    b->channel = toy_channel_of(&b->memory, spec.nt, spec.nr, modem_symbols(&spec, bits),
                                spec.kind != MODEM_DSM);
    b->bits = TEST_ARRAY(&b->memory, uint8_t, bits);
    send_word(b);
    b->heard = toy_carry(&b->channel, &b->seed, noise, 0);
    check_ok(detector_observe(&b->two_block, &b->heard));
}

static detector_choice choose(bench* b)
{
    dsm_sequence* sequence = TEST_ARRAY(&b->memory, dsm_sequence, 1);
    detector_choice choice;
    check_ok(dsm_sequence_init(sequence, &b->memory, &b->two_block, false));
    detector_choice_init(&choice, &b->memory, sequence);
    check_ok(detector_observe(&b->two_block, &b->heard));
    dsm_sequence_start(sequence, &b->two_block, 0);
    detector_choose(&choice, sequence, &b->two_block);
    return choice;
}

static const char* const MODEMS[] = {"nt=4 nr=4", "nt=3 nr=4 constellation=qpsk",
                                     "nt=2 nr=4 constellation=16qam"};

TEST(a_still_channel_goes_to_the_sequence_detector)
{
    for (size_t i = 0; i < COUNT_OF(MODEMS); i++) {
        bench b;
        set_up(&b, MODEMS[i], 100, 0.1);
        const detector_choice choice = choose(&b);
        check_that(choice.chosen == choice.chunks, "%s: %zu chunks", MODEMS[i], choice.chosen);
        arena_release(&b.memory);
    }
}

TEST(noise_alone_goes_to_the_two_block_detector)
{
    for (size_t i = 0; i < COUNT_OF(MODEMS); i++) {
        bench b;
        set_up(&b, MODEMS[i], 100, 1e4);
        check_that(choose(&b).chosen == 0, "%s", MODEMS[i]);
        arena_release(&b.memory);
    }
}

TEST(only_the_chunk_in_which_the_channel_jumps_is_lost)
{
    enum { BLOCKS = 399, JUMP = 12 * ROW_FLOATS + ROW_FLOATS / 2 };
    bench b;
    set_up(&b, "nt=2 nr=4", BLOCKS, 0.1);
    for (size_t time = (size_t)2 * JUMP; time < b.channel.symbols; time++)
        for (int r = 0; r < 2; r++)
            b.channel.heard[r][time] *= I;
    const detector_choice choice = choose(&b);
    check_that(!choice.as_sequence[JUMP / ROW_FLOATS] && choice.chosen + 5 >= choice.chunks,
               "%zu of %zu chunks", choice.chosen, choice.chunks);
    arena_release(&b.memory);
}

enum { FEW_BLOCKS = 5, COLUMNS = FEW_BLOCKS + 1 };

/* ln p of one entry's samples, from their whole covariance matrix by Gaussian elimination. */
static double entry_likelihood(const bench* b, int n, int r, double drift)
{
    const toy_channel* c = &b->channel;
    double _Complex sent[COLUMNS];
    double _Complex rows[COLUMNS][COLUMNS + 1];
    for (size_t time = 0; time < c->symbols; time++)
        if (c->sent[n][time] != 0) {
            sent[time / (size_t)c->nt] = c->sent[n][time];
            rows[time / (size_t)c->nt][COLUMNS] = c->heard[r][time];
        }
    for (int k = 0; k < COLUMNS; k++)
        for (int l = 0; l < COLUMNS; l++)
            rows[k][l] = sent[k] * conj(sent[l]) * pow(1 - drift, abs(k - l) / 2.0) +
                         (k == l ? b->heard.noise : 0);
    double sum = 0;
    for (int k = 0; k < COLUMNS; k++) {
        const double pivot = creal(rows[k][k]);
        sum -= log(pivot) + pow(cabs(rows[k][COLUMNS]), 2) / pivot;
        for (int below = k + 1; below < COLUMNS; below++)
            for (int l = COLUMNS; l > k; l--)
                rows[below][l] -= rows[below][k] / pivot * rows[k][l];
    }
    return sum;
}

static double expected_likelihood(const bench* b)
{
    if (b->two_block.spec.kind != MODEM_DSM)
        return toy_likelihood(&b->channel, 0, b->channel.symbols, b->heard.noise);
    double total = -1e300;
    for (int i = 0; i < DRIFTS; i++) {
        double sum = 0;
        for (int entry = 0; entry < b->channel.nt * b->channel.nr; entry++)
            sum += entry_likelihood(b, entry / b->channel.nr, entry % b->channel.nr, DRIFT[i]);
        total = log_sum(total, sum, true);
    }
    return total;
}

TEST(a_word_s_likelihood_is_the_gaussian_one)
{
    static const char* const cases[] = {"nt=2 nr=1", "nt=3 nr=2 constellation=16qam",
                                        "modem=sm nt=4 nr=2 constellation=8psk"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench b;
        set_up(&b, cases[i], FEW_BLOCKS, 0.5);
        const double offset =
            word_likelihood(&b.two_block, b.channel.sent) - expected_likelihood(&b);
        for (int word = 0; word < 4; word++) {
            send_word(&b);
            check_close(word_likelihood(&b.two_block, b.channel.sent) - offset,
                        expected_likelihood(&b), 1e-2);
        }
        arena_release(&b.memory);
    }
}

TEST(the_bounds_on_information_and_evidence_hold_and_are_close)
{
    enum { COUNT = 37 };
    uint64_t seed = 2;
    for (int level = -3; level < 4; level++) {
        float llrs[COUNT];
        uint8_t bits[COUNT];
        draw_llrs(&seed, COUNT, pow(3, level), llrs);
        draw_bits(&seed, COUNT, bits);
        double information = 0;
        double evidence = 0;
        for (size_t i = 0; i < COUNT; i++) {
            const double size = fabsf(llrs[i]);
            information += 1 - (log1p(exp(-size)) + size / (1 + exp(size))) / M_LN2;
            evidence += M_LN2 - log_sum(0, bits[i] ? -llrs[i] : llrs[i], true);
        }
        FOR_EACH_ISA (set) {
            const double most = KERNEL(llr_most_information)(llrs, COUNT);
            const double least = KERNEL(llr_least_evidence)(llrs, bits, COUNT);
            check_that(most >= information && most < 1.4 * information, "%g", most / information);
            check_that(least < evidence + 1e-4 && least > evidence - 0.2 * COUNT, "%g for %g",
                       least, evidence);
        }
    }
}

RUN_TESTS(cmocka_unit_test(a_still_channel_goes_to_the_sequence_detector),
          cmocka_unit_test(noise_alone_goes_to_the_two_block_detector),
          cmocka_unit_test(only_the_chunk_in_which_the_channel_jumps_is_lost),
          cmocka_unit_test(a_word_s_likelihood_is_the_gaussian_one),
          cmocka_unit_test(the_bounds_on_information_and_evidence_hold_and_are_close))
