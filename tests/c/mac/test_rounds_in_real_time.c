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

/* The relay's radio is always so many samples ahead of what the relay has dealt with. */
static void run_with_lag(virtual_link* link, uint64_t frames, int64_t lag)
{
    coopdsm_station* relay = link->stations[1];
    link->to_send = frames;
    do
        coopdsm_station_set_earliest(relay, coopdsm_station_time(relay) + lag);
    while (link_turn(link));
}

TEST(a_pipelined_relay_may_take_four_guard_times_to_decode)
{
    virtual_link* link = link_of(COOPDSM_PROTOCOL_PIPELINED);
    run_with_lag(link, 20, 4 * GUARD);
    assert_true(link->helped == 20 && coopdsm_station_counters(link->stations[1])->late == 0);
    link_destroy(link);
}

TEST(one_that_is_a_round_behind_gives_up_its_bursts_and_counts_them)
{
    virtual_link* link = link_of(COOPDSM_PROTOCOL_PIPELINED);
    run_with_lag(link, 12, 2 * (int64_t)coopdsm_station_period(link->destination));
    assert_true(link->intact == 0 && coopdsm_station_counters(link->stations[1])->late >= 2);
    link_destroy(link);
}

TEST(an_arq_relay_may_lag_as_far)
{
    virtual_link* link = link_of(COOPDSM_PROTOCOL_ARQ);
    run_with_lag(link, 30, 4 * GUARD);
    assert_int_equal(link->helped, 30);
    link_destroy(link);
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
          cmocka_unit_test(a_late_burst_of_the_source_keeps_clear_of_the_relays_answer))
