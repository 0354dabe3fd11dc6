/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Stations whose radio's time runs on while they decode, as `earliest` tells them. */
#include "support/virtual_link.h"

enum { GUARD = 5000 };

static virtual_link* link_of(uint32_t protocol)
{
    return link_create_with(settings_of("nt=2 nr=2 interleaver=random sr-snr=25 rd-gain=55"), -30,
                            &ROUGH_RADIOS, 0,
                            (coopdsm_station_options){.guard = GUARD, .protocol = protocol});
}

/* The node's radio is always so many samples ahead of what the node has dealt with. */
static void run_with_lag(virtual_link* link, coopdsm_station* node, uint64_t frames, int64_t lag)
{
    link->to_send = frames;
    do
        coopdsm_station_set_earliest(node, coopdsm_station_time(node) + lag);
    while (link_turn(link));
}

TEST(a_pipelined_relay_may_take_four_guard_times_to_decode)
{
    virtual_link* link = link_of(COOPDSM_PROTOCOL_PIPELINED);
    run_with_lag(link, link->stations[1], 20, 4 * GUARD);
    assert_true(link->helped == 20 && coopdsm_station_counters(link->stations[1])->late == 0);
    link_destroy(link);
}

TEST(one_that_is_a_round_behind_gives_up_its_bursts_and_counts_them)
{
    virtual_link* link = link_of(COOPDSM_PROTOCOL_PIPELINED);
    run_with_lag(link, link->stations[1], 12,
                 2 * (int64_t)coopdsm_station_period(link->destination));
    assert_true(link->intact == 0 && coopdsm_station_counters(link->stations[1])->late >= 2);
    link_destroy(link);
}

TEST(an_arq_relay_may_lag_as_far)
{
    virtual_link* link = link_of(COOPDSM_PROTOCOL_ARQ);
    run_with_lag(link, link->stations[1], 30, 4 * GUARD);
    assert_int_equal(link->helped, 30);
    link_destroy(link);
}

/* The source alone is near the code's threshold, where only the costly attempts succeed. */
static virtual_link* run_pressed_destination(uint32_t protocol, int rd_gain, bool is_pressed)
{
    virtual_link* link = link_create_with(
        settings_of("scheme=dscc nt=3 nr=3 info-bits=512 sr-snr=25 rd-gain=%d", rd_gain), -2.5,
        &ROUGH_RADIOS, 0, (coopdsm_station_options){.guard = GUARD, .protocol = protocol});
    const int64_t period = (int64_t)coopdsm_station_period(link->destination);
    run_with_lag(link, link->destination, 80, is_pressed ? period / 3 : 0);
    return link;
}

TEST(a_destination_that_is_pressed_leaves_hard_frames_to_the_relay)
{
    for (uint32_t protocol = COOPDSM_PROTOCOL_PIPELINED; protocol <= COOPDSM_PROTOCOL_ARQ;
         protocol++) {
        virtual_link* calm = run_pressed_destination(protocol, 10, false);
        virtual_link* pressed = run_pressed_destination(protocol, 10, true);
        assert_true(calm->intact == 80 && pressed->intact == 80);
        check_that(protocol == COOPDSM_PROTOCOL_ARQ || pressed->helped > calm->helped,
                   "%d and %d needed the relay", (int)calm->helped, (int)pressed->helped);
        link_destroy(calm);
        link_destroy(pressed);
    }
}

TEST(and_loses_no_more_of_them_if_the_relay_stays_away)
{
    virtual_link* calm = run_pressed_destination(COOPDSM_PROTOCOL_PIPELINED, -60, false);
    virtual_link* pressed = run_pressed_destination(COOPDSM_PROTOCOL_PIPELINED, -60, true);
    check_that(calm->intact > 10 && calm->lost > 10 && pressed->intact >= calm->intact,
               "%d and %d arrived", (int)calm->intact, (int)pressed->intact);
    link_destroy(calm);
    link_destroy(pressed);
}

TEST(a_late_burst_of_the_source_keeps_clear_of_the_relays_answer)
{
    virtual_link* link = link_of(COOPDSM_PROTOCOL_PIPELINED);
    coopdsm_station* source = link->stations[0];
    const int64_t period = (int64_t)coopdsm_station_period(source);
    /* How late each packet is for its round, and when it leaves, both in hundredths of a period. */
    static const int64_t cases[][2] = {{0, 0}, {10, 10}, {70, 100}, {150, 150}};
    coopdsm_burst burst = {.time = -period};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const int64_t round = burst.time + period;
        coopdsm_station_set_earliest(source, round + period * cases[i][0] / 100);
        check_ok(coopdsm_station_offer(source, &(coopdsm_packet){0}));
        assert_true(coopdsm_station_next_burst(source, &burst));
        assert_int_equal(burst.time, round + period * cases[i][1] / 100);
    }
    link_destroy(link);
}

RUN_TESTS(cmocka_unit_test(a_pipelined_relay_may_take_four_guard_times_to_decode),
          cmocka_unit_test(one_that_is_a_round_behind_gives_up_its_bursts_and_counts_them),
          cmocka_unit_test(an_arq_relay_may_lag_as_far),
          cmocka_unit_test(a_destination_that_is_pressed_leaves_hard_frames_to_the_relay),
          cmocka_unit_test(and_loses_no_more_of_them_if_the_relay_stays_away),
          cmocka_unit_test(a_late_burst_of_the_source_keeps_clear_of_the_relays_answer))
