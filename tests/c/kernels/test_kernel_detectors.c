/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Every detector, on every instruction set, against a sum over all blocks. */
#include "modem/two_users/two_user_detector.h"
#include "support/brute_force.h"
#include "support/toy_channel.h"

enum { BLOCKS = 19 }; /* one vector of the widest kind, and part of another */
static const double NOISE = 0.7;

typedef struct {
    arena memory;
    coopdsm_modem* modem;
    coopdsm_modem* one_block;
    size_t width;
    size_t bits;
    toy_channel channel;
    coopdsm_observation observation;
    float* priors;
    float* llrs;
    uint8_t* decided;
} bench;

static void set_up(bench* b, const char* text, bool log_map, bool varies)
{
    uint64_t seed = 1;
    coopdsm_settings* settings =
        settings_of("%s algorithm=%s", text, log_map ? "log-map" : "max-log");
    *b = (bench){0};
    check_ok(coopdsm_modem_create(settings, 1, &b->modem));
    b->width = (size_t)coopdsm_modem_block_bits(b->modem);
    coopdsm_modem_destroy(b->modem);
    b->bits = BLOCKS * b->width - (b->width > 1); /* the last block is padded */
    check_ok(coopdsm_modem_create(settings, b->bits, &b->modem));
    check_ok(coopdsm_modem_create(settings, b->width, &b->one_block));
    coopdsm_settings_destroy(settings);
    b->channel = toy_channel_of(&b->memory, coopdsm_modem_nt(b->modem), coopdsm_modem_nr(b->modem),
                                coopdsm_modem_symbols(b->modem), varies);
    b->priors = TEST_ARRAY(&b->memory, float, b->bits);
    b->llrs = TEST_ARRAY(&b->memory, float, b->bits* ISA_COUNT);
    b->decided = TEST_ARRAY(&b->memory, uint8_t, b->bits * ISA_COUNT);
    draw_bits(&seed, b->bits, b->decided);
    draw_llrs(&seed, b->bits, 2, b->priors);
    coopdsm_modem_map(b->modem, b->decided, b->channel.sent);
    b->observation = toy_carry(&b->channel, &seed, NOISE, 0);
    FOR_EACH_ISA (set) {
        check_ok(
            coopdsm_modem_detect(b->modem, &b->observation, b->priors, b->llrs + set * b->bits));
        check_ok(coopdsm_modem_decide(b->modem, &b->observation, b->decided + set * b->bits));
    }
}

static void tear_down(bench* b)
{
    coopdsm_modem_destroy(b->modem);
    coopdsm_modem_destroy(b->one_block);
    arena_release(&b->memory);
}

/* Given Y_(k-1), each row of Y_k is Gaussian about Y_(k-1) X / (1 + N0). */
static double differential_likelihood(const bench* b, size_t block)
{
    const toy_channel* c = &b->channel;
    const size_t nt = (size_t)c->nt;
    double distance = 0;
    for (int r = 0; r < c->nr; r++)
        for (size_t t = 0; t < nt; t++) {
            double _Complex expected = 0;
            for (size_t j = 0; j < nt; j++)
                expected += c->heard[r][block * nt + j] * c->sent[j][nt + t] / (1 + NOISE);
            distance += pow(cabs(c->heard[r][(block + 1) * nt + t] - expected), 2);
        }
    return -distance / (NOISE + NOISE / (1 + NOISE));
}

static double likelihood_of(bench* b, size_t block, const uint8_t* bits)
{
    if (!coopdsm_modem_is_coherent(b->modem)) {
        coopdsm_modem_map(b->one_block, bits, b->channel.sent);
        return differential_likelihood(b, block);
    }
    const size_t uses = coopdsm_modem_symbols(b->one_block);
    coopdsm_complex* there[COOPDSM_MAX_NT];
    for (int t = 0; t < b->channel.nt; t++)
        there[t] = b->channel.sent[t] + block * uses;
    coopdsm_modem_map(b->one_block, bits, there);
    return toy_likelihood(&b->channel, block * uses, uses, NOISE);
}

static void check_block(bench* b, size_t block, bool log_map)
{
    const size_t first = block * b->width;
    const size_t present = MIN(b->width, b->bits - first);
    tally sums = tally_of(present, b->priors + first, log_map);
    uint8_t likeliest[MOST_TALLIED_BITS] = {0};
    double best = -INFINITY;
    for (uint64_t word = 0; word < (uint64_t)1 << present; word++) {
        uint8_t bits[MOST_TALLIED_BITS] = {0};
        spell_word(word, present, bits);
        const double likelihood = likelihood_of(b, block, bits);
        tally_word(&sums, bits, likelihood);
        if (likelihood > best)
            memcpy(likeliest, bits, present);
        best = fmax(best, likelihood);
    }
    FOR_EACH_ISA (set) {
        for (size_t bit = 0; bit < present; bit++)
            check_close(b->llrs[set * b->bits + first + bit], tally_extrinsic(&sums, bit), 2e-3);
        check_that(memcmp(b->decided + set * b->bits + first, likeliest, present) == 0,
                   "block %zu is not the likeliest on %s", block, isa_name(set));
    }
}

static void check_modem(const char* text, bool varies)
{
    for (int log_map = 0; log_map < 2; log_map++) {
        bench b;
        set_up(&b, text, log_map, varies);
        for (size_t block = 0; block<BLOCKS; block += b.width> 9 ? 9 : 1)
            check_block(&b, block, log_map);
        tear_down(&b);
    }
}

TEST(dsm_equals_brute_force)
{
    static const char* const cases[] = {
        "nt=2 nr=1", "nt=2 nr=2 constellation=8psk", "nt=2 nr=3 constellation=16psk",
        "nt=3 nr=2", "nt=3 nr=8 constellation=qpsk", "nt=4 nr=4",
        "nt=5 nr=2", "nt=4 nr=2 constellation=qpsk"};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_modem(cases[i], false);
}

TEST(coherent_modems_equal_brute_force)
{
    static const char* const cases[] = {"modem=sm nt=2 nr=1",
                                        "modem=sm nt=4 nr=4 constellation=qpsk",
                                        "modem=sm nt=8 nr=2 constellation=8psk",
                                        "modem=sm nt=16 nr=3 constellation=16qam",
                                        "modem=single",
                                        "modem=single nr=2",
                                        "modem=single constellation=16qam",
                                        "modem=sp labelling=gray",
                                        "modem=sp nr=2 labelling=anti-gray"};
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++)
        check_modem(cases[i / 2], i % 2);
}

TEST(dsm_beyond_brute_force_equals_the_plain_version)
{
    static const char* const cases[] = {"nt=6 nr=2 constellation=8psk", "nt=7 nr=1",
                                        "nt=2 nr=2 constellation=16qam",
                                        "nt=4 nr=3 constellation=16qam"};
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        bench b;
        set_up(&b, cases[i / 2], i % 2, false);
        FOR_EACH_ISA (set)
            for (size_t bit = 0; bit < b.bits; bit++)
                check_close(b.llrs[set * b.bits + bit], b.llrs[bit], 2e-2);
        tear_down(&b);
    }
}

static double distance_between(const float* a, const float* b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fabsf(a[i] - b[i]);
    return sum / (double)count;
}

TEST(rough_sums_come_much_closer_to_exact_ones_than_maxima_do)
{
    static const char* const cases[] = {"nt=2 nr=1", "nt=4 nr=2", "nt=4 nr=2 constellation=qpsk",
                                        "nt=3 nr=2 constellation=16qam",
                                        "modem=sm nt=4 nr=1 constellation=8psk"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench log_map;
        bench maxima;
        set_up(&log_map, cases[i], true, false);
        set_up(&maxima, cases[i], false, false);
        coopdsm_settings* settings = settings_of("%s", cases[i]);
        modem_spec spec;
        detector rough;
        check_ok(modem_spec_read(&spec, &log_map.memory, settings));
        check_ok(detector_init(&rough, &log_map.memory, &spec, log_map.bits));
        float* llrs = TEST_ARRAY(&log_map.memory, float, log_map.bits);
        FOR_EACH_ISA (set) {
            check_ok(detector_observe(&rough, &log_map.observation));
            detector_llrs(&rough, log_map.priors, SUM_ROUGH, llrs);
            check_that(distance_between(llrs, log_map.llrs, log_map.bits) <
                           distance_between(maxima.llrs, log_map.llrs, log_map.bits) / 3,
                       "%s on %s", cases[i], isa_name(set));
        }
        coopdsm_settings_destroy(settings);
        tear_down(&log_map);
        tear_down(&maxima);
    }
}

static void check_two_users(int nr, bool log_map)
{
    enum { BITS = 4 * BLOCKS };
    uint64_t seed = 2;
    arena memory = {0};
    coopdsm_settings* settings = settings_of("modem=sp nr=%d", nr);
    modem_spec spec;
    two_user_detector joint;
    check_ok(modem_spec_read(&spec, &memory, settings));
    check_ok(two_user_detector_init(&joint, &memory, &spec, BITS, true));
    toy_channel c = toy_channel_of(&memory, 2, nr, (size_t)2 * BLOCKS, true);
    float priors[2][BITS];
    float llrs[ISA_COUNT][2][BITS];
    uint8_t bits[BITS];
    for (int u = 0; u < 2; u++) {
        draw_llrs(&seed, BITS, 2, priors[u]);
        draw_bits(&seed, BITS, bits);
        modem_map(&spec, bits, BITS, &c.sent[u]);
    }
    const coopdsm_observation heard = toy_carry(&c, &seed, NOISE, 0);
    check_ok(two_user_observe(&joint, &heard));
    FOR_EACH_ISA (set)
        two_user_llrs(&joint, (float*[]){priors[0], priors[1]}, summing_of(log_map),
                      (float*[]){llrs[set][0], llrs[set][1]});
    for (size_t block = 0; block < BLOCKS; block++) {
        float both[8];
        for (size_t bit = 0; bit < 8; bit++)
            both[bit] = priors[bit / 4][4 * block + bit % 4];
        tally sums = tally_of(8, both, log_map);
        for (uint64_t word = 0; word < 256; word++) {
            spell_word(word, 8, bits);
            for (size_t u = 0; u < 2; u++)
                modem_map(&spec, bits + 4 * u, 4, (coopdsm_complex*[]){c.sent[u] + 2 * block});
            tally_word(&sums, bits, toy_likelihood(&c, 2 * block, 2, NOISE));
        }
        FOR_EACH_ISA (set)
            for (size_t bit = 0; bit < 8; bit++)
                check_close(llrs[set][bit / 4][4 * block + bit % 4], tally_extrinsic(&sums, bit),
                            2e-3);
    }
    coopdsm_settings_destroy(settings);
    arena_release(&memory);
}

TEST(two_users_jointly_equal_brute_force)
{
    for (int i = 0; i < 4; i++)
        check_two_users(1 + i / 2, i % 2);
}

RUN_TESTS(cmocka_unit_test(dsm_equals_brute_force),
          cmocka_unit_test(coherent_modems_equal_brute_force),
          cmocka_unit_test(rough_sums_come_much_closer_to_exact_ones_than_maxima_do),
          cmocka_unit_test(dsm_beyond_brute_force_equals_the_plain_version),
          cmocka_unit_test(two_users_jointly_equal_brute_force))
