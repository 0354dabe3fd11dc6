/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Each impairment of the virtual air, measured on pulses and tones against its closed form. */
#include "support/check.h"

#include "channel/multipath.h"

#include <gr-coopdsm/air.h>

enum { STEP = COOPDSM_AIR_STEP, LENGTH = 4000, ROOM = 200 * STEP };
static coopdsm_scheme* scheme;
static coopdsm_air* air;
static coopdsm_complex heard[2][ROOM];
static coopdsm_complex sent[LENGTH];
/* At the default amplitude, the RMS level of a burst, and how it arrives at a high SNR. */
static const double USUAL = 0.7 / (2 * 1.125);
static const double ARRIVES = 0.1;

#define SET(name, ...)                                                                             \
    coopdsm_air_set(air, name, (double[]){__VA_ARGS__},                                            \
                    sizeof((double[]){__VA_ARGS__}) / sizeof(double))

static void start(const char* link)
{
    coopdsm_air_destroy(air);
    coopdsm_scheme_destroy(scheme);
    coopdsm_settings* settings = settings_of("scheme=tc modem=single nr=2 %s", link);
    check_ok(coopdsm_scheme_create(settings, &scheme));
    check_ok(coopdsm_air_create(scheme, settings, NULL, &air));
    coopdsm_settings_destroy(settings);
}

static void fill_tone(double level, double frequency)
{
    for (size_t i = 0; i < LENGTH; i++)
        sent[i] = (coopdsm_complex)(level * phasor_of(frequency * (double)i));
}

static void fill_pulse(void)
{
    for (int i = 0; i < LENGTH; i++)
        sent[i] = (float)(0.5 * exp(-(i - 100) * (i - 100) / 18.0));
}

/* Burst b of `sent` arrives at sample STEP + b spacing. `between` is called after every step. */
static void play(int bursts, int64_t spacing, size_t length, void (*between)(size_t step))
{
    coopdsm_air_restart(air);
    check_ok(coopdsm_air_open_sender(air, 0));
    check_ok(coopdsm_air_open_receiver(air, COOPDSM_DESTINATION));
    const coopdsm_complex* in[] = {sent};
    int next = 0;
    for (size_t step = 0; step < ROOM / STEP;) {
        const coopdsm_burst burst = {.time = next * spacing, .samples = length, .antennas = in};
        if (next < bursts && coopdsm_air_send(air, 0, &burst) == COOPDSM_AIR_DONE)
            next++;
        if (next == bursts)
            coopdsm_air_promise(air, 0, 2 * ROOM);
        coopdsm_complex* out[] = {heard[0] + step * STEP, heard[1] + step * STEP};
        int64_t time;
        if (coopdsm_air_receive(air, COOPDSM_DESTINATION, out, &time) != COOPDSM_AIR_DONE)
            continue;
        if (between)
            between(step);
        step++;
    }
}

static double _Complex tone_in(int antenna, size_t from, size_t count, double frequency)
{
    double _Complex sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += heard[antenna][from + i] * phasor_of(-frequency * (double)i);
    return sum / (double)count;
}

static double power_in(int antenna, size_t from, size_t count)
{
    double sum = 0;
    for (size_t i = from; i < from + count; i++)
        sum += power_of(heard[antenna][i]);
    return sum / (double)count;
}

static double centre_of(int antenna, size_t from, size_t count)
{
    double moment = 0;
    for (size_t i = 0; i < count; i++)
        moment += (double)i * power_of(heard[antenna][from + i]);
    return moment / (power_in(antenna, from, count) * (double)count);
}

TEST(an_exponential_profile_has_its_spread)
{
    for (int quarters = 1; quarters <= 64; quarters *= 2) {
        delay_profile profile;
        delay_profile_exponential(&profile, quarters / 4.0);
        double moments[3] = {0};
        for (int tap = 0; tap < profile.length; tap++)
            for (int order = 0; order < 3; order++)
                moments[order] += pow(tap, order) * pow(profile.amplitudes[tap], 2);
        check_close(moments[0], 1, 1e-5);
        check_close(sqrt(moments[2] - moments[1] * moments[1]) / (quarters / 4.0), 1, 0.03);
    }
}

TEST(given_taps_filter_a_burst_to_its_very_end)
{
    start("fading=awgn");
    fill_tone(USUAL, 0.05);
    check_ok(SET("taps", 0, 0, 3.5, -6, 64, -10));
    play(1, 0, LENGTH, NULL);
    const double scale = ARRIVES / sqrt(1 + from_db(-6) + from_db(-10));
    const double _Complex response =
        1 + from_db(-3) * phasor_of(-0.05 * 7) + from_db(-5) * phasor_of(-0.05 * 128);
    check_close(cabs(tone_in(0, STEP + 200, 3000, 0.05) - scale * response), 0, 2e-4);
    check_close(cabs(tone_in(0, STEP + LENGTH + 30, 80, 0.05)), scale * from_db(-5), 2e-4);
}

TEST(echoes_keep_the_mean_power_and_give_frequency_diversity)
{
    enum { BURSTS = 400, SPACING = 500 };
    start("fading=frame");
    check_ok(SET("delay-spread", 2));
    memset(sent, 0, sizeof sent);
    sent[0] = (float)USUAL;
    play(BURSTS, SPACING, 16, NULL);
    double mean = 0;
    double square = 0;
    for (size_t burst = 0; burst < BURSTS; burst++) {
        const double energy =
            power_in(1, STEP - 20 + burst * SPACING, 200) * 200 / (ARRIVES * ARRIVES);
        mean += energy / BURSTS;
        square += energy * energy / BURSTS;
    }
    check_close(mean, 1, 0.06);
    /*
     * For independent Rayleigh taps it is the sum of the squared powers, where a flat fade has 1.
     */
    const double ratio = pow(8 / (1 + sqrt(65)), 2);
    check_close(square - mean * mean, (1 - ratio) / (1 + ratio), 0.035);
}

TEST(the_last_antenna_lags_by_the_skew)
{
    start("fading=awgn");
    fill_pulse();
    static const double skews[] = {0.4, 2, 16};
    for (size_t i = 0; i < COUNT_OF(skews); i++) {
        check_ok(SET("antenna-skew", skews[i]));
        play(1, 0, 300, NULL);
        check_close(centre_of(0, STEP, 400), 100, 0.02);
        check_close(centre_of(1, STEP, 400), 100 + skews[i], 0.02);
    }
}

TEST(interference_has_its_level_over_the_signal)
{
    start("fading=awgn");
    fill_tone(USUAL, 0);
    check_ok(SET("spurs", 0.2, 20, -0.5, 3));
    play(1, 0, LENGTH, NULL);
    const double signal = cabs(tone_in(1, STEP + 100, 3000, 0));
    check_close(cabs(tone_in(1, 0, 20000, 0.1)) / signal, 10, 0.05);
    check_close(cabs(tone_in(1, 20000, 20000, -0.25)) / signal, from_db(1.5), 0.01);

    check_ok(coopdsm_air_set(air, "spurs", NULL, 0));
    check_ok(SET("neighbour", 0));
    play(1, 0, 16, NULL);
    check_close(power_in(0, 2 * STEP, 100000) / (ARRIVES * ARRIVES), 0.5, 0.01);
    check_close(cabsf(heard[1][5000] / heard[0][5000] - heard[1][9000] / heard[0][9000]), 0, 1e-3);

    check_ok(coopdsm_air_set(air, "neighbour", NULL, 0));
    check_ok(SET("packets", 10, 0.2, 50));
    play(1, 0, 16, NULL);
    double taken = 0;
    for (size_t slot = 20; slot < 2020; slot++)
        taken += power_in(0, 100 * slot, 100) > 1e-6;
    check_close(taken / 2000, 0.2, 0.03);
    check_close(power_in(0, 2000, 200000) * 2000 / taken / (ARRIVES * ARRIVES), 10.0 / 11, 0.02);
}

TEST(phase_noise_walks_as_its_linewidth_says)
{
    enum { LAG = 20 };
    start("fading=awgn");
    fill_tone(USUAL, 0);
    check_ok(SET("phase-noise", 1e-4));
    play(20, LENGTH, LENGTH, NULL);
    double variance = 0;
    for (size_t i = 2 * STEP; i < 2 * STEP + 70000; i++)
        variance += pow(cargf(heard[0][i + LAG] * conjf(heard[0][i])), 2) / 70000;
    check_close(variance / (2 * 2 * M_PI * 1e-4 * LAG / 2), 1, 0.08); /* two oscillators */
    check_ok(SET("dc-offset", 3));
    check_ok(coopdsm_air_set_snr(air, -100));
    play(1, 0, 16, NULL);
    check_close(cabs(tone_in(0, 0, ROOM, 0)), 3 * ARRIVES / sqrt(10), 1e-3);
}

TEST(iq_imbalance_leaves_an_image_and_swapping_mirrors)
{
    start("fading=awgn");
    fill_tone(USUAL, 0.05);
    check_ok(SET("carrier-offset", 0.04));
    check_ok(SET("iq-imbalance", 1, 5));
    play(1, 0, LENGTH, NULL);
    const double gain = from_db(0.5);
    const double cross = 2 * gain * cos(5 * M_PI / 180);
    const double image = sqrt((1 + gain * gain - cross) / (1 + gain * gain + cross));
    const double wanted = cabs(tone_in(0, STEP + 100, 3000, 0.07));
    check_close(cabs(tone_in(0, STEP + 100, 3000, -0.03)) / wanted, image, 1e-3);
    check_close(cabs(tone_in(0, STEP + 100, 3000, -0.07)) / wanted, image, 1e-3);

    check_ok(SET("iq-imbalance", 0, 0));
    check_ok(SET("swap-iq", 1));
    play(1, 0, LENGTH, NULL);
    check_close(cabs(tone_in(0, STEP + 100, 3000, -0.07)), ARRIVES, 1e-3);
}

TEST(compression_is_the_gain_lost_at_the_usual_level)
{
    start("fading=awgn");
    check_ok(SET("compression", 3));
    fill_tone(USUAL, 0);
    play(1, 0, LENGTH, NULL);
    check_close(cabsf(heard[0][2 * STEP]), ARRIVES, 2e-4);
    fill_tone(USUAL / 100, 0);
    play(1, 0, LENGTH, NULL);
    check_close(100 * cabsf(heard[0][2 * STEP]), ARRIVES * from_db(1.5), 2e-4);
}

static void move_offsets(size_t step)
{
    if (step == 100) {
        check_ok(SET("clock-offset", 100));
        check_ok(SET("carrier-offset", 0.2));
    }
}

TEST(offsets_move_while_it_runs_and_time_does_not_jump)
{
    start("fading=awgn");
    fill_pulse();
    play(20, 10000, 300, move_offsets);
    for (size_t burst = 0; burst < 20; burst++) {
        const size_t at = STEP + 10000 * burst;
        const double drift = fmax((double)at + 100 - 101 * STEP, 0) * 1e-4;
        check_close(centre_of(0, at, 300), 100 - drift, 0.05);
    }
    const coopdsm_complex* last = &heard[0][STEP + 190090];
    check_close(cargf(last[1] * conjf(last[0])) / (2 * M_PI), 0.1, 1e-3);
}

TEST(nonsense_is_refused_by_name)
{
    start("");
    check_refused(SET("spurs", 0.1), "spurs: give up to 8 pairs");
    check_refused(SET("packets", 20, 2, 50), "packets: 2 is not from 0 to 1");
    check_refused(SET("taps", 0.3, 0), "half a symbol");
    check_refused(SET("delay-spread", NAN), "delay-spread: must be");
    check_refused(SET("fog", 1), "fog: ");
    check_refused(coopdsm_air_set(air, "delay", NULL, 0), "delay: give one number");
    check_ok(SET("delay-spread", 1));
    check_refused(SET("taps", 0, 0), "not both");
    coopdsm_air_destroy(air);
    coopdsm_scheme_destroy(scheme);
}

RUN_TESTS(cmocka_unit_test(an_exponential_profile_has_its_spread),
          cmocka_unit_test(given_taps_filter_a_burst_to_its_very_end),
          cmocka_unit_test(echoes_keep_the_mean_power_and_give_frequency_diversity),
          cmocka_unit_test(the_last_antenna_lags_by_the_skew),
          cmocka_unit_test(interference_has_its_level_over_the_signal),
          cmocka_unit_test(phase_noise_walks_as_its_linewidth_says),
          cmocka_unit_test(iq_imbalance_leaves_an_image_and_swapping_mirrors),
          cmocka_unit_test(compression_is_the_gain_lost_at_the_usual_level),
          cmocka_unit_test(offsets_move_while_it_runs_and_time_does_not_jump),
          cmocka_unit_test(nonsense_is_refused_by_name))
