/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the mappers send, and what the detectors find out by themselves. */
#include "support/toy_channel.h"

#include <gr-coopdsm/two_users.h>

typedef struct {
    arena memory;
    coopdsm_modem* modem;
    toy_channel channel;
    uint8_t* bits;
    size_t count;
} frame;

/* `pattern` is 0s and 1s, or NULL for `count` random bits. */
static frame frame_of(const char* text, const char* pattern, size_t count)
{
    uint64_t seed = 13;
    frame f = {.count = pattern ? strlen(pattern) : count};
    coopdsm_settings* settings = settings_of("%s", text);
    check_ok(coopdsm_modem_create(settings, f.count, &f.modem));
    coopdsm_settings_destroy(settings);
    f.channel = toy_channel_of(&f.memory, coopdsm_modem_nt(f.modem), coopdsm_modem_nr(f.modem),
                               coopdsm_modem_symbols(f.modem), false);
    f.bits = TEST_ARRAY(&f.memory, uint8_t, f.count);
    draw_bits(&seed, f.count, f.bits);
    for (size_t i = 0; pattern && i < f.count; i++)
        f.bits[i] = pattern[i] == '1';
    coopdsm_modem_map(f.modem, f.bits, f.channel.sent);
    return f;
}

static void release(frame* f)
{
    coopdsm_modem_destroy(f->modem);
    arena_release(&f->memory);
}

TEST(frames_are_padded_as_in_table_1_of_the_gdmtc_paper)
{
    static const struct {
        const char* settings;
        size_t bits, block_bits, blocks;
    } rows[] = {
        {"nt=3 constellation=bpsk", 1024, 5, 205},  {"nt=3 constellation=bpsk", 2048, 5, 410},
        {"nt=3 constellation=qpsk", 1024, 8, 128},  {"nt=3 constellation=qpsk", 2048, 8, 256},
        {"nt=3 constellation=16qam", 1024, 14, 74}, {"nt=3 constellation=16qam", 2048, 14, 147}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        frame f = frame_of(rows[i].settings, NULL, rows[i].bits);
        assert_int_equal(coopdsm_modem_block_bits(f.modem), rows[i].block_bits);
        assert_int_equal(coopdsm_modem_symbols(f.modem), 3 * (rows[i].blocks + 1));
        release(&f);
    }
}

TEST(antennas_follow_table_2_of_the_gdmtc_paper)
{
    static const char* const bits[] = {"00010", "01010", "10010", "11010"};
    static const char* const sequences[] = {"123", "132", "213", "231"};
    for (size_t i = 0; i < 4; i++) {
        frame f = frame_of("nt=3", bits[i], 0);
        for (int antenna = 0; antenna < 3; antenna++)
            for (int t = 0; t < 3; t++) {
                const int symbol = sequences[i][t] != '1' + antenna ? 0 : t == 1 ? -1 : 1;
                assert_true(f.channel.sent[antenna][t] == (antenna == t));
                assert_true(f.channel.sent[antenna][3 + t] == symbol);
            }
        release(&f);
    }
}

TEST(psk_is_gray_and_sm_sends_the_antenna_bits_first)
{
    frame f = frame_of("modem=single constellation=8psk", "000001011010110111101100", 0);
    for (int i = 0; i < 8; i++)
        check_close(cabs(f.channel.sent[0][i] - cexp(I * M_PI * i / 4)), 0, 1e-6);
    release(&f);
    f = frame_of("modem=sm nt=4 constellation=qpsk", "1001", 0);
    for (int antenna = 0; antenna < 4; antenna++)
        assert_true(f.channel.sent[antenna][0] == (antenna == 2 ? I : 0));
    release(&f);
    f = frame_of("modem=sp", "00000001", 0);
    const coopdsm_complex packed[] = {-1 - I, 0, 1, -I};
    for (int i = 0; i < 4; i++)
        assert_true(f.channel.sent[0][i] == packed[i]);
    release(&f);
}

TEST(dsm_with_qam_keeps_its_power_over_a_long_frame)
{
    frame f = frame_of("nt=3 constellation=16qam", NULL, 400000);
    const size_t half = f.channel.symbols / 2;
    double energy = 0;
    for (size_t i = 0; i < 3 * half; i++)
        energy += power_of(f.channel.sent[i % 3][half + i / 3]);
    check_close(energy / (double)half, 1, 0.01);
    release(&f);
}

TEST(every_dsm_setting_is_detected_in_faint_noise)
{
    static const char* const alphabets[] = {"bpsk", "qpsk", "8psk", "16psk", "16qam"};
    uint64_t seed = 14;
    for (int i = 0; i < 7 * 5; i++) {
        char text[80];
        snprintf(text, sizeof text, "nt=%d nr=%d constellation=%s", 2 + i / 5, 2 + i % 7,
                 alphabets[i % 5]);
        frame f = frame_of(text, NULL, 150);
        const coopdsm_observation heard = toy_carry(&f.channel, &seed, 1e-5, 0);
        uint8_t decided[150];
        check_ok(coopdsm_modem_decide(f.modem, &heard, decided));
        check_that(memcmp(decided, f.bits, f.count) == 0, "%s", text);
        release(&f);
    }
}

TEST(the_noise_is_estimated_within_2_db)
{
    static const struct {
        const char* settings;
        double noise;
    } cases[] = {{"nt=4 nr=4", 1.5},
                 {"nt=4 nr=4", 0.01},
                 {"nt=2 nr=1 constellation=8psk", 0.1},
                 {"nt=4 nr=4 constellation=16qam", 0.05},
                 {"nt=4 nr=4 constellation=16qam", 0.001},
                 {"modem=sm nt=4 nr=4 constellation=qpsk", 1},
                 {"modem=single nr=2 constellation=16qam", 0.02}};
    uint64_t seed = 15;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        frame f = frame_of(cases[i].settings, NULL, 3000);
        coopdsm_observation heard = toy_carry(&f.channel, &seed, cases[i].noise, 0);
        heard.noise = 0;
        float noise;
        float signal;
        check_ok(coopdsm_modem_estimate(f.modem, &heard, &noise, &signal));
        check_close(10 * log10(noise / cases[i].noise), 0, 2);
        release(&f);
    }
}

TEST(zero_forcing_leaves_each_user_with_its_own_noise)
{
    enum { SYMBOLS = 4000 };
    uint64_t seed = 16;
    arena memory = {0};
    toy_channel c = toy_channel_of(&memory, 2, 3, SYMBOLS, true);
    const toy_channel out = toy_channel_of(&memory, 2, 2, SYMBOLS, false);
    for (size_t i = 0; i < (size_t)2 * SYMBOLS; i++)
        c.sent[i % 2][i / 2] = draw_complex(&seed, 100);
    const coopdsm_observation heard = toy_carry(&c, &seed, 0.1, 0);
    check_ok(coopdsm_zero_force(&heard, 3, SYMBOLS, out.heard, out.sent));
    double noise = 0;
    double gain = 0;
    for (size_t i = 0; i < (size_t)2 * SYMBOLS; i++) {
        const coopdsm_complex h = out.sent[i % 2][i / 2];
        noise += power_of(out.heard[i % 2][i / 2] - h * c.sent[i % 2][i / 2]);
        gain += power_of(h);
    }
    check_close(noise / (2 * SYMBOLS), 0.1, 0.005);
    check_close(gain / (2 * SYMBOLS), 2, 0.1); /* nr - 1 degrees of freedom are left */
    arena_release(&memory);
}

TEST(an_observation_that_lacks_something_is_refused)
{
    uint64_t seed = 17;
    float llrs[8];
    frame f = frame_of("modem=sm", NULL, 8);
    coopdsm_observation heard = toy_carry(&f.channel, &seed, 1, 0);
    heard.channel_count = 2;
    check_refused(coopdsm_modem_detect(f.modem, &heard, NULL, llrs), "channel: give 1 matrix or 3");
    heard.channel = NULL;
    check_refused(coopdsm_modem_detect(f.modem, &heard, NULL, llrs), "coherent modem needs it");
    f.channel.heard[2] = NULL;
    check_refused(coopdsm_modem_detect(f.modem, &heard, NULL, llrs), "antenna 3");
    release(&f);
}

RUN_TESTS(cmocka_unit_test(frames_are_padded_as_in_table_1_of_the_gdmtc_paper),
          cmocka_unit_test(antennas_follow_table_2_of_the_gdmtc_paper),
          cmocka_unit_test(psk_is_gray_and_sm_sends_the_antenna_bits_first),
          cmocka_unit_test(dsm_with_qam_keeps_its_power_over_a_long_frame),
          cmocka_unit_test(every_dsm_setting_is_detected_in_faint_noise),
          cmocka_unit_test(the_noise_is_estimated_within_2_db),
          cmocka_unit_test(zero_forcing_leaves_each_user_with_its_own_noise),
          cmocka_unit_test(an_observation_that_lacks_something_is_refused))
