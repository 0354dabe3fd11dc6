/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finding and reading bursts under each impairment by itself. */
#include "support/tape.h"

static tape reel;
static burst_log sent;
static coopdsm_scheme* scheme;
static const unsigned FRAMES = 0xf;

static void lay_four_frames(const char* settings, double snr_db, tape_path path)
{
    coopdsm_scheme_destroy(scheme);
    scheme = scheme_of(settings);
    log_source(scheme, 0, 0, "abcd", &sent);
    tape_fill(&reel, (size_t)sent.times[4] + 500, snr_db, 1);
    tape_add_some(&reel, &sent, FRAMES, path);
}

TEST(any_timing_and_carrier_is_found_and_measured)
{
    static const char* const modems[] = {SMALL_LINK, SMALL_LINK " modem=sm constellation=qpsk"};
    for (int step = -5; step <= 5; step++) {
        const tape_path path = {.delay = 100 + 0.23 * step, .carrier = 0.005 * step};
        lay_four_frames(modems[step & 1], 20, path);
        const hearing heard = play(scheme, &reel, NULL);
        assert_string_equal(heard.frames, "abcd");
        check_close(heard.last.carriers[0], path.carrier, 2e-5);
        check_close(heard.last.receptions[0].snr_db[0], 20, 0.8);
    }
}

TEST(the_level_does_not_matter)
{
    for (int exponent = -7; exponent <= 5; exponent += 4) {
        lay_four_frames(SMALL_LINK, 7, (tape_path){.delay = 50.5});
        for (int antenna = 0; antenna < ANTENNAS; antenna++)
            for (size_t i = 0; i < reel.length; i++)
                reel.samples[antenna][i] *= powf(10, (float)(exponent + antenna));
        const hearing heard = play(scheme, &reel, NULL);
        assert_string_equal(heard.frames, "abcd");
        check_close(heard.last.receptions[0].snr_db[0], 7, 0.8);
    }
}

TEST(a_head_survives_a_transmit_antenna_in_a_fade)
{
    for (int faded = 1; faded <= 2; faded++) {
        lay_four_frames(SMALL_LINK, 0, (tape_path){.delay = 9.4, .carrier = 0.025, .faded = faded});
        const hearing heard = play(scheme, &reel, NULL);
        assert_int_equal(heard.counts.heard, 4);
        assert_string_equal(heard.frames, "----");
    }
}

TEST(either_receive_antenna_is_enough)
{
    for (int dead = 0; dead < ANTENNAS; dead++) {
        lay_four_frames(SMALL_LINK, 20, (tape_path){.delay = 30});
        memset(reel.samples[dead], 0, sizeof reel.samples[dead]);
        const hearing heard = play(scheme, &reel, NULL);
        assert_string_equal(heard.frames, "abcd");
    }
}

TEST(dc_far_above_the_signal_is_removed_and_may_jump)
{
    lay_four_frames(SMALL_LINK, 10, (tape_path){.delay = 1000});
    for (int antenna = 0; antenna < ANTENNAS; antenna++)
        for (size_t i = 0; i < reel.length; i++)
            reel.samples[antenna][i] += i < (size_t)sent.times[2] - 1000 ? 3 : -2 * I;
    const hearing heard = play(scheme, &reel, NULL);
    assert_string_equal(heard.frames, "abcd");
    check_close(heard.last.receptions[0].snr_db[0], 10, 0.8);
}

TEST(bad_samples_cost_only_the_frame_that_they_touch)
{
    const float values[] = {NAN, INFINITY, -INFINITY, 0, 3e38f, 1e12f, 1e4f, 1e-42f};
    for (size_t v = 0; v < 2 * COUNT_OF(values); v++) {
        lay_four_frames(v % 2 ? SMALL_LINK : SMALL_LINK " modem=sm", 12, (tape_path){0});
        /* From the head on, or the payload alone. */
        const size_t start = (size_t)sent.times[1];
        for (int antenna = 0; antenna < ANTENNAS; antenna++)
            for (size_t i = v % 4 < 2 ? 100 : 1500; i < sent.lengths[1] - 100; i++)
                reel.samples[antenna][start + i] = complex_of(values[v / 2], values[v / 2]);
        const hearing heard = play(scheme, &reel, NULL);
        check_that(!strcmp(heard.frames, "a-cd"), "%g leaves %s", values[v / 2], heard.frames);
    }
}

TEST(scattered_nans_and_hard_clipping_cost_nothing)
{
    lay_four_frames(SMALL_LINK, 15, (tape_path){.delay = 20.3, .carrier = -0.01});
    for (int antenna = 0; antenna < ANTENNAS; antenna++) {
        float* parts = (float*)reel.samples[antenna];
        for (size_t i = 0; i < 2 * reel.length; i++)
            parts[i] = i % 401 == 0 ? NAN : fmaxf(-0.1f, fminf(0.1f, parts[i]));
    }
    const hearing heard = play(scheme, &reel, NULL);
    assert_string_equal(heard.frames, "abcd");
}

TEST(nothing_depends_on_how_the_samples_are_cut)
{
    lay_four_frames(SMALL_LINK, 7, (tape_path){.delay = 11.6, .carrier = 0.02});
    const hearing whole = play(scheme, &reel, NULL);
    assert_string_equal(whole.frames, "abcd");
    for (size_t cut = 1; cut < 5000; cut *= 17) {
        coopdsm_station* station = station_of(scheme, COOPDSM_DESTINATION, 0, 0);
        hearing heard = {0};
        for (size_t from = 0; from < reel.length; from += cut)
            play_part(station, &reel, from, MIN(from + cut, reel.length), &heard, NULL);
        play_end(station, &reel, &heard, NULL);
        assert_string_equal(heard.frames, whole.frames);
        assert_true(heard.last.receptions[0].snr_db[0] == whole.last.receptions[0].snr_db[0]);
    }
}

TEST(noise_and_a_carrier_give_nothing)
{
    for (int tone = 0; tone <= 1; tone++) {
        lay_four_frames(SMALL_LINK, 0, (tape_path){0});
        tape_fill(&reel, TAPE_SAMPLES, 0, 2);
        for (size_t i = 0; i < reel.length * (size_t)tone; i++)
            reel.samples[0][i] += (coopdsm_complex)(10 * cexp(0.2 * I * (double)i));
        const hearing heard = play(scheme, &reel, NULL);
        assert_int_equal(heard.counts.heard + heard.counts.foreign + heard.counts.mismatched, 0);
        assert_string_equal(heard.frames, "");
    }
}

RUN_TESTS(cmocka_unit_test(any_timing_and_carrier_is_found_and_measured),
          cmocka_unit_test(the_level_does_not_matter),
          cmocka_unit_test(a_head_survives_a_transmit_antenna_in_a_fade),
          cmocka_unit_test(either_receive_antenna_is_enough),
          cmocka_unit_test(dc_far_above_the_signal_is_removed_and_may_jump),
          cmocka_unit_test(bad_samples_cost_only_the_frame_that_they_touch),
          cmocka_unit_test(scattered_nans_and_hard_clipping_cost_nothing),
          cmocka_unit_test(nothing_depends_on_how_the_samples_are_cut),
          cmocka_unit_test(noise_and_a_carrier_give_nothing))
