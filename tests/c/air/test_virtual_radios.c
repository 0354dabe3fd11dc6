/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The rules and impairments of the virtual radios, shown with plain pulses and tones. */
#include "support/check.h"

#include <gr-coopdsm/air.h>

enum { STEP = COOPDSM_AIR_STEP, SOURCE = 0, RELAY = 1, LENGTH = 2000 };
static coopdsm_scheme* scheme;
static coopdsm_air* air;
static coopdsm_complex heard[400 * STEP];

static coopdsm_status create(const char* link, coopdsm_air_options options)
{
    coopdsm_air_destroy(air);
    coopdsm_scheme_destroy(scheme);
    coopdsm_settings* settings = settings_of("scheme=gdmtc modem=single nr=1 %s", link);
    check_ok(coopdsm_scheme_create(settings, &scheme));
    const coopdsm_status status = coopdsm_air_create(scheme, settings, &options, &air);
    coopdsm_settings_destroy(settings);
    return status;
}

static void start(int sender, int receiver, coopdsm_air_options options)
{
    check_ok(create("fading=awgn", options));
    check_ok(coopdsm_air_open_sender(air, sender));
    check_ok(coopdsm_air_open_receiver(air, receiver));
}

static coopdsm_air_result send_level(int node, int64_t time, size_t count, float level)
{
    coopdsm_complex* samples = malloc(count * sizeof *samples);
    check_that(samples, "out of memory");
    for (size_t i = 0; i < count; i++)
        samples[i] = level;
    const coopdsm_complex* antennas[] = {samples};
    const coopdsm_burst burst = {.time = time, .samples = count, .antennas = antennas};
    const coopdsm_air_result result = coopdsm_air_send(air, node, &burst);
    free(samples);
    return result;
}

static coopdsm_air_result receive(int node, size_t step, int64_t* time)
{
    coopdsm_complex* antennas[] = {heard + step * STEP};
    return coopdsm_air_receive(air, node, antennas, time);
}

/* Closes the source, and returns how many samples the destination then hears. */
static size_t hear_out(void)
{
    coopdsm_air_close_sender(air, SOURCE);
    size_t steps = 0;
    for (int64_t time; receive(COOPDSM_DESTINATION, steps, &time) == COOPDSM_AIR_DONE;)
        steps++;
    return steps * STEP;
}

static double centre_of(size_t from, size_t to)
{
    double moment = 0;
    double total = 0;
    for (size_t i = from; i < to; i++) {
        moment += (double)i * power_of(heard[i]);
        total += power_of(heard[i]);
    }
    return moment / total;
}

TEST(a_burst_arrives_with_the_delay_and_the_offsets)
{
    double centres[2][2];
    for (int rough = 0; rough <= 1; rough++) {
        start(SOURCE, COOPDSM_DESTINATION,
              (coopdsm_air_options){.carrier_offset = 0.02 * rough,
                                    .clock_offset = 20 * rough,
                                    .delay = 10.5 * rough});
        assert_int_equal(send_level(SOURCE, 5000, LENGTH, 0.5f), COOPDSM_AIR_DONE);
        assert_int_equal(send_level(SOURCE, 305000, LENGTH, 0.5f), COOPDSM_AIR_DONE);
        const size_t count = hear_out();
        centres[rough][0] = centre_of(0, count / 2);
        centres[rough][1] = centre_of(count / 2, count);
        const size_t middle = (size_t)centres[rough][0];
        check_close(cargf(heard[middle + 10] / heard[middle]), 2 * M_PI * 0.1 * rough, 1e-3);
    }
    check_close(centres[0][1] - centres[0][0], 300000, 0.01);
    check_close(centres[1][1] - centres[1][0], 300000 - 6, 0.05);
    assert_in_range(lround(centres[1][0] - centres[0][0]), 5, 11);
}

TEST(the_noise_and_dc_have_the_levels_that_were_asked_for)
{
    start(SOURCE, COOPDSM_DESTINATION, (coopdsm_air_options){.dc_offset = 2});
    check_ok(coopdsm_air_set_snr(air, 20));
    /* A sample of a burst at the default amplitude has half a symbol's energy. */
    send_level(SOURCE, 0, LENGTH, 0.7f / (1.125f * 2));
    send_level(SOURCE, 100000, LENGTH, 0);
    const size_t count = hear_out() - 5 * STEP;
    const coopdsm_complex* quiet = heard + 5 * STEP;
    double _Complex dc = 0;
    double noise = 0;
    double signal = 0;
    for (size_t i = 0; i < count; i++)
        dc += quiet[i] / (double)count;
    for (size_t i = 0; i < count; i++)
        noise += power_of(quiet[i] - (coopdsm_complex)dc) / (double)count;
    for (size_t i = 0; i < 5 * STEP; i++)
        signal += (power_of(heard[i] - (coopdsm_complex)dc) - noise) / LENGTH;
    check_close(cabs(dc) / sqrt(noise), 2, 0.03);
    check_close(2 * signal / noise, 100, 3);
}

TEST(overlapping_long_and_loud_bursts_are_caught)
{
    start(SOURCE, COOPDSM_DESTINATION, (coopdsm_air_options){0});
    assert_int_equal(send_level(SOURCE, 0, LENGTH, 1), COOPDSM_AIR_DONE);
    assert_int_equal(send_level(SOURCE, LENGTH - 1, LENGTH, 1), COOPDSM_AIR_LATE);
    assert_int_equal(send_level(SOURCE, LENGTH, coopdsm_air_longest_burst(air) + 1, 1),
                     COOPDSM_AIR_REFUSED);
    assert_int_equal(send_level(SOURCE, LENGTH, LENGTH, 5), COOPDSM_AIR_CLIPPED);
    assert_int_equal(send_level(SOURCE, 2 * LENGTH, LENGTH, NAN), COOPDSM_AIR_CLIPPED);
    hear_out();
    check_close(cabsf(heard[STEP + 3 * LENGTH / 2] / heard[STEP + LENGTH / 2]), 1, 1e-3);
    check_close(cabsf(heard[STEP + 5 * LENGTH / 2]), 0, 1e-6);
}

TEST(a_burst_is_late_once_its_time_has_been_heard_or_the_host_is_too_slow)
{
    start(RELAY, RELAY, (coopdsm_air_options){.latency = 5000});
    check_ok(coopdsm_air_open_sender(air, SOURCE));
    send_level(SOURCE, 0, LENGTH, 0.5f);
    int64_t time;
    assert_int_equal(receive(RELAY, 0, &time), COOPDSM_AIR_DONE);
    assert_int_equal(send_level(RELAY, time, 100, 0.5f), COOPDSM_AIR_LATE);
    assert_int_equal(send_level(RELAY, time + STEP + 4999, 100, 0.5f), COOPDSM_AIR_LATE);
    assert_int_equal(send_level(RELAY, time + STEP + 5100, 100, 0.5f), COOPDSM_AIR_DONE);
}

TEST(a_radio_is_deaf_while_it_sends)
{
    start(RELAY, RELAY, (coopdsm_air_options){0});
    check_ok(coopdsm_air_open_sender(air, SOURCE));
    send_level(SOURCE, 0, 2 * LENGTH, 0.5f);
    int64_t time;
    receive(RELAY, 0, &time);
    assert_int_equal(send_level(RELAY, time + 2 * STEP, 500, 0), COOPDSM_AIR_DONE);
    assert_int_equal(receive(RELAY, 1, &time), COOPDSM_AIR_DONE);
    assert_int_equal(receive(RELAY, 2, &time), COOPDSM_AIR_DONE);
    for (int i = -100; i < 600; i++)
        assert_int_equal(cabsf(heard[2 * STEP + i]) > 0.01f, i < 0 || i >= 500);
}

TEST(time_waits_for_a_sender_that_may_still_send)
{
    start(SOURCE, COOPDSM_DESTINATION, (coopdsm_air_options){0});
    int64_t time;
    assert_int_equal(receive(COOPDSM_DESTINATION, 0, &time), COOPDSM_AIR_WAIT);
    send_level(SOURCE, 0, 100, 0.5f);
    assert_int_equal(receive(COOPDSM_DESTINATION, 0, &time), COOPDSM_AIR_DONE);
    assert_int_equal(receive(COOPDSM_DESTINATION, 0, &time), COOPDSM_AIR_WAIT);
    coopdsm_air_promise(air, SOURCE, 2 * STEP);
    assert_int_equal(receive(COOPDSM_DESTINATION, 0, &time), COOPDSM_AIR_DONE);
    assert_int_equal(send_level(SOURCE, STEP, 100, 0.5f), COOPDSM_AIR_LATE);
}

TEST(a_sender_tuned_out_of_the_band_is_not_heard)
{
    start(SOURCE, COOPDSM_DESTINATION, (coopdsm_air_options){0});
    coopdsm_air_tune_sender(air, SOURCE, 1);
    send_level(SOURCE, 0, LENGTH, 0.5f);
    hear_out();
    check_close(cabsf(heard[STEP + LENGTH / 2]), 0, 1e-6);
}

TEST(nonsense_is_refused_by_name)
{
    check_refused(create("", (coopdsm_air_options){.carrier_offset = NAN}), "carrier-offset: ");
    check_refused(create("", (coopdsm_air_options){.delay = -1}), "delay: ");
    check_refused(create("", (coopdsm_air_options){.loss_rate = 2}), "loss-rate: ");
    check_refused(create("fading=symbol", (coopdsm_air_options){0}), "fading: ");
    start(SOURCE, RELAY, (coopdsm_air_options){0});
    check_refused(coopdsm_air_open_sender(air, SOURCE), "already");
    check_refused(coopdsm_air_open_sender(air, 2), "node: ");
    check_refused(coopdsm_air_open_receiver(air, 2), "node: ");
    check_refused(coopdsm_air_set_snr(air, NAN), "snr: ");
}

RUN_TESTS(cmocka_unit_test(a_burst_arrives_with_the_delay_and_the_offsets),
          cmocka_unit_test(the_noise_and_dc_have_the_levels_that_were_asked_for),
          cmocka_unit_test(overlapping_long_and_loud_bursts_are_caught),
          cmocka_unit_test(a_burst_is_late_once_its_time_has_been_heard_or_the_host_is_too_slow),
          cmocka_unit_test(a_radio_is_deaf_while_it_sends),
          cmocka_unit_test(time_waits_for_a_sender_that_may_still_send),
          cmocka_unit_test(a_sender_tuned_out_of_the_band_is_not_heard),
          cmocka_unit_test(nonsense_is_refused_by_name))
