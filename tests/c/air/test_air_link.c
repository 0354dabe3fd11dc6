/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Whole links on the virtual air. virtual_link.h fails on a wrong, repeated or missing frame. */
#include "support/virtual_link.h"

TEST(every_scheme_crosses_with_all_impairments)
{
    static const char* const schemes[] = {"uncoded",
                                          "tc",
                                          "gdmtc",
                                          "gdmtc nt=2 nr=2 receiver=best",
                                          "gdmtc nt=3 nr=2 constellation=16qam",
                                          "gdmtc modem=sm nt=16",
                                          "gdmtc modem=sm doppler=1e-4",
                                          "gdmtc modem=single fading=awgn",
                                          "gdmtc relays=3 relay=crc",
                                          "dtc",
                                          "rmc",
                                          "drmc modem=dsm",
                                          "ttcm info-bits=2000 fading=awgn",
                                          "dttcm info-bits=2000",
                                          "rsc-sp info-bits=2000",
                                          "dtc-sp info-bits=2000"};
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        virtual_link* link =
            link_create(settings_of("scheme=%s", schemes[i]), 30, &ROUGH_RADIOS, 0);
        link_run(link, 4);
        check_that(link->intact == 4 && link->lost == 0, "%s: %d frames of 4 arrived", schemes[i],
                   (int)link->intact);
        assert_int_equal(link->late_at_radio, 0);
        assert_int_equal(coopdsm_station_counters(link->destination)->ends, 1);
        link_destroy(link);
    }
}

/* 20 ppm over this frame is four symbols. */
TEST(the_longest_frame_follows_the_clock_either_way)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        coopdsm_air_options radios = ROUGH_RADIOS;
        radios.clock_offset *= sign;
        radios.carrier_offset *= sign;
        virtual_link* link = link_create(settings_of("scheme=tc modem=single nr=1 fading=awgn "
                                                     "info-bits=65536 interleaver=random"),
                                         -2, &radios, 0);
        link_run(link, 1);
        assert_int_equal(link->intact, 1);
        link_destroy(link);
    }
}

TEST(frames_report_the_snr_and_each_senders_carrier)
{
    virtual_link* link = link_create(settings_of("scheme=gdmtc modem=single fading=awgn rd-gain=5"),
                                     10, &ROUGH_RADIOS, 0);
    link_run(link, 2);
    check_close(link->last.receptions[0].snr_db[0], 10, 0.7);
    check_close(link->last.receptions[0].snr_db[1], 15, 0.7);
    check_close(link->last.carriers[0], 0.025, 1e-4);
    check_close(link->last.carriers[1], -0.025, 1e-4);
    link_destroy(link);
}

/* The symbol-level simulation loses 5 % at 2 dB, and 25 % at 1 dB. */
TEST(bursts_cost_little_where_the_code_barely_works)
{
    virtual_link* link = link_create(settings_of("scheme=gdmtc"), 2, &ROUGH_RADIOS, 0);
    link_run(link, 100);
    assert_in_range(link->lost, 0, 12);
    assert_in_range(link->helped, 15, 60);
    link_destroy(link);
}

TEST(heads_are_heard_far_below_where_the_code_works)
{
    virtual_link* link = link_create(settings_of("scheme=tc"), -6, &ROUGH_RADIOS, 0);
    link_run(link, 50);
    assert_int_equal(link->lost, 50);
    assert_in_range(coopdsm_station_counters(link->destination)->heard, 53, 54);
    link_destroy(link);
}

TEST(each_further_relay_helps)
{
    uint64_t lost[4];
    for (int relays = 0; relays <= 3; relays++) {
        virtual_link* link = link_create(settings_of("scheme=gdmtc nt=2 nr=2 relays=3"), 2,
                                         &ROUGH_RADIOS, ~0u << (relays + 1));
        link_run(link, 60);
        assert_int_equal(link->intact + link->lost, 60);
        lost[relays] = link->lost;
        check_that(relays == 0 || lost[relays] < lost[relays - 1], "relay %d is no help", relays);
        link_destroy(link);
    }
}

TEST(a_late_relay_sends_nothing)
{
    coopdsm_air_options radios = ROUGH_RADIOS;
    radios.latency = 2 * COOPDSM_DEFAULT_GUARD;
    virtual_link* link = link_create(settings_of("scheme=gdmtc"), 15, &radios, 0);
    link_run(link, 5);
    assert_in_range(link->late_at_radio, 5, 9);
    assert_int_equal(link->intact, 5);
    assert_true(isnan(link->last.carriers[1]));
    link_destroy(link);

    link = link_create(settings_of("scheme=gdmtc"), 15, &ROUGH_RADIOS, 0);
    coopdsm_station_set_earliest(link->stations[1], INT64_MAX);
    link_run(link, 5);
    assert_int_equal(coopdsm_station_counters(link->stations[1])->late, 5 + 4);
    assert_int_equal(coopdsm_station_counters(link->stations[1])->sent, 0);
    assert_int_equal(link->intact, 5);
    link_destroy(link);
}

TEST(a_user_without_a_partner_sends_alone_and_ends)
{
    virtual_link* link =
        link_create(settings_of("scheme=dtc-sp info-bits=2000"), 20, &ROUGH_RADIOS, 2);
    link->users = 1;
    link_run(link, 6);
    assert_int_equal(link->intact, 6);
    assert_non_null(strstr(coopdsm_station_notice(link->stations[0]), "sends alone"));
    link_destroy(link);
}

TEST(overflows_and_lost_bursts_leave_every_frame_accounted_for)
{
    coopdsm_air_options radios = ROUGH_RADIOS;
    radios.overflow_rate = 0.02;
    radios.loss_rate = 0.15;
    static const char* const schemes[] = {"gdmtc nt=2 nr=2 relays=2", "dtc-sp info-bits=1000"};
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        virtual_link* link = link_create(settings_of("scheme=%s", schemes[i]), 20, &radios, 0);
        link_run(link, 80);
        assert_int_equal(link->intact + link->lost, 80);
        assert_in_range(link->lost, 1, 55);
        assert_true(coopdsm_station_counters(link->destination)->gaps > 0);
        link_destroy(link);
    }
}

RUN_TESTS(cmocka_unit_test(every_scheme_crosses_with_all_impairments),
          cmocka_unit_test(the_longest_frame_follows_the_clock_either_way),
          cmocka_unit_test(frames_report_the_snr_and_each_senders_carrier),
          cmocka_unit_test(bursts_cost_little_where_the_code_barely_works),
          cmocka_unit_test(heads_are_heard_far_below_where_the_code_works),
          cmocka_unit_test(each_further_relay_helps), cmocka_unit_test(a_late_relay_sends_nothing),
          cmocka_unit_test(a_user_without_a_partner_sends_alone_and_ends),
          cmocka_unit_test(overflows_and_lost_bursts_leave_every_frame_accounted_for))
