/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The protocols pipelined and ARQ, from packets to packets over the virtual air. */
#include "support/virtual_link.h"

enum { PIPELINED = COOPDSM_PROTOCOL_PIPELINED, ARQ = COOPDSM_PROTOCOL_ARQ, GUARD = 5000 };

#define SMALL "nt=2 nr=2 interleaver=random "

static virtual_link* link_of(uint32_t protocol, double snr_db, const char* settings)
{
    const coopdsm_station_options options = {.guard = GUARD, .protocol = protocol, .timeout = 1};
    return link_create_with(settings_of("%s", settings), snr_db, &ROUGH_RADIOS, 0, options);
}

static const coopdsm_station_counts* counts_of(const virtual_link* link, int node)
{
    return coopdsm_station_counters(node < 0 ? link->destination : link->stations[node]);
}

/* In kbit/s at 1 MS/s. */
static double goodput(const virtual_link* link)
{
    return 8e3 * (double)(link->intact * coopdsm_packet_capacity(link->scheme)) /
           (double)counts_of(link, 0)->air_samples;
}

static void run_without_loss(virtual_link* link, uint64_t frames)
{
    link_run(link, frames);
    assert_int_equal(link->intact, frames);
    assert_true(counts_of(link, COOPDSM_DESTINATION)->ends == 1 && link->late_at_radio == 0);
    if (link->protocol == COOPDSM_PROTOCOL_ARQ)
        assert_true(counts_of(link, 0)->acknowledged == frames && counts_of(link, 0)->ends == 1 &&
                    counts_of(link, 0)->failures == 0);
}

TEST(a_good_link_has_its_goodput_and_needs_no_relay)
{
    for (uint32_t protocol = PIPELINED; protocol <= ARQ; protocol++) {
        virtual_link* link = link_of(protocol, 12, "");
        run_without_loss(link, 64);
        assert_true(goodput(link) > (protocol == ARQ ? 330 : 230));
        assert_true(link->helped == 0 && (protocol == PIPELINED || counts_of(link, 1)->sent == 0));
        link_destroy(link);
    }
}

TEST(every_scheme_of_one_source_carries_frames)
{
    const char* name;
    for (size_t i = 0; (name = coopdsm_scheme_name_at(i)); i++)
        for (uint32_t protocol = PIPELINED; protocol <= ARQ && !strstr(name, "-sp"); protocol++) {
            char settings[100];
            snprintf(settings, sizeof settings, "scheme=%s nr=1 %s", name,
                     strstr(name, "tcm") ? "info-bits=600" : "nt=2");
            virtual_link* link = link_of(protocol, 45, settings);
            run_without_loss(link, 3);
            link_destroy(link);
        }
}

/* The parity of drmc does not hold the whole frame, so the relay must send the source's part. */
TEST(arq_goes_through_the_relay_when_the_direct_link_is_blocked)
{
    static const char* const schemes[] = {SMALL "relays=2", "scheme=drmc nr=2 rm-selection=random",
                                          SMALL "scheme=tc forward=repeat"};
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        char settings[200];
        snprintf(settings, sizeof settings, "%s sr-snr=25 rd-gain=55", schemes[i]);
        virtual_link* link = link_of(ARQ, -30, settings);
        run_without_loss(link, 10);
        assert_int_equal(link->helped, 10);
        link_destroy(link);
    }
}

/*
 * On a coherent link, n copies have n times the SNR of one. So 3 dB below the code's threshold a
 * frame needs two or three, and without combining it would never come out.
 */
TEST(the_destination_adds_up_the_copies_of_a_frame)
{
    static const struct {
        const char* settings;
        double threshold_db;
    } cases[] = {{"scheme=tc interleaver=random", -0.8},
                 {"scheme=tc interleaver=random receiver=best", -0.8},
                 {"scheme=scc", -0.5},
                 {"scheme=rmc", 2.5},
                 {"scheme=ttcm info-bits=1000", 7}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        for (uint32_t protocol = PIPELINED; protocol <= ARQ; protocol++) {
            char settings[200];
            snprintf(settings, sizeof settings, "%s modem=single nt=1 nr=1 fading=awgn %s",
                     cases[i].settings, i < 4 ? "constellation=qpsk" : "");
            virtual_link* link = link_of(protocol, cases[i].threshold_db - 3, settings);
            link_run(link, 6);
            check_that(link->intact == (protocol == ARQ ? 6 : 0), "%s: %d of 6 frames", settings,
                       (int)link->intact);
            check_that(protocol == PIPELINED || link->last.copies[0] <= 4, "%s: %d copies",
                       settings, link->last.copies[0]);
            link_destroy(link);
        }
}

TEST(arq_loses_nothing_to_lost_bursts_overflows_and_echoes)
{
    virtual_link* link = link_of(ARQ, 4, SMALL "sr-gain=4 rd-gain=2");
    check_ok(coopdsm_air_set(link->air, "loss-rate", &(double){0.2}, 1));
    check_ok(coopdsm_air_set(link->air, "overflow-rate", &(double){0.01}, 1));
    run_without_loss(link, 100);
    assert_true(counts_of(link, 0)->resent > 0 && counts_of(link, 1)->resent > 0);
    link_destroy(link);

    link = link_of(ARQ, 10, SMALL "scheme=tc");
    check_ok(coopdsm_air_set(link->air, "delay-spread", &(double){2}, 1));
    run_without_loss(link, 4);
    assert_true(link->last.findings.delay_spread > 0);
    link_destroy(link);
}

/* With the clocks 100 ppm apart, the symbols of a burst drift by almost one. */
TEST(pipelined_is_as_sensitive_as_slots)
{
    uint64_t lost[2];
    for (uint32_t protocol = 0; protocol <= PIPELINED; protocol++) {
        virtual_link* link = link_of(protocol, -3.95 + 0.3 * protocol,
                                     "scheme=tc modem=single nr=1 fading=awgn interleaver=random");
        check_ok(coopdsm_air_set(link->air, "clock-offset", &(double){100}, 1));
        link_run(link, 160);
        lost[protocol] = link->lost;
        link_destroy(link);
    }
    check_that(lost[0] > 10 && lost[1] < lost[0], "%d and %d lost", (int)lost[0], (int)lost[1]);
}

TEST(a_destination_that_restarts_is_reported_at_both_ends)
{
    virtual_link* link = link_of(ARQ, 15, SMALL "scheme=tc");
    link->to_send = 120;
    while (counts_of(link, 0)->acknowledged == 0)
        link_turn(link);
    coopdsm_station_destroy(link->destination);
    const coopdsm_station_options options = {.guard = GUARD, .protocol = ARQ};
    check_ok(
        coopdsm_station_create(link->scheme, COOPDSM_DESTINATION, &options, &link->destination));
    link->next_number = link->intact = link->waiting[0].samples = 0;
    link_run(link, 120);
    assert_true(link->lost > 0 && link->lost + link->intact == 120 && link->intact > 60);
    assert_true(counts_of(link, 0)->failures == 1 && counts_of(link, 0)->acknowledged == 120);
    link_destroy(link);
}

TEST(both_ends_say_so_when_the_link_breaks_for_good)
{
    virtual_link* link = link_of(ARQ, 15,
                                 "scheme=uncoded modem=single nr=1 constellation=16qam "
                                 "fading=awgn info-bits=512");
    check_ok(coopdsm_air_set_snr(link->air, 30));
    link->to_send = 1000;
    while (link->intact == 0)
        link_turn(link);
    check_ok(coopdsm_air_set_snr(link->air, -40));
    link_run(link, 1000);
    assert_true(counts_of(link, 0)->failures == 1 && counts_of(link, 0)->ends == 0);
    assert_int_equal(counts_of(link, COOPDSM_DESTINATION)->failures, 1);
    assert_non_null(strstr(coopdsm_station_notice(link->stations[0]), "gave up"));
    link_destroy(link);
}

static void expect_notice(coopdsm_station_options source, coopdsm_station_options destination,
                          const char* words)
{
    virtual_link* link = link_create_with(settings_of(SMALL), 15, &ROUGH_RADIOS, 2, source);
    coopdsm_station_destroy(link->destination);
    check_ok(coopdsm_station_create(link->scheme, COOPDSM_DESTINATION, &destination,
                                    &link->destination));
    link->to_send = 1;
    while (counts_of(link, COOPDSM_DESTINATION)->mismatched == 0)
        assert_true(link_turn(link));
    const char* notice = coopdsm_station_notice(link->destination);
    check_that(notice && strstr(notice, words), "no notice says '%s'", words);
    link_destroy(link);
}

TEST(a_node_with_another_protocol_or_guard_time_is_told_so)
{
    for (uint32_t theirs = 0; theirs <= ARQ; theirs++)
        for (uint32_t ours = 0; ours <= ARQ; ours++) {
            char words[100];
            snprintf(words, sizeof words, "the protocol %s, and this node %s",
                     coopdsm_protocol_name(theirs), coopdsm_protocol_name(ours));
            if (theirs != ours)
                expect_notice((coopdsm_station_options){.protocol = theirs},
                              (coopdsm_station_options){.protocol = ours}, words);
        }
    expect_notice((coopdsm_station_options){.protocol = PIPELINED},
                  (coopdsm_station_options){.protocol = PIPELINED, .guard = 20000}, "guard time");
}

TEST(bad_options_are_refused_by_name)
{
    coopdsm_scheme* users = scheme_of("scheme=rsc-sp info-bits=600");
    coopdsm_station* station;
    check_refused(
        coopdsm_station_create(users, 0, &(coopdsm_station_options){.protocol = ARQ}, &station),
        "protocol: arq needs a scheme with one source");
    check_refused(
        coopdsm_station_create(users, 0, &(coopdsm_station_options){.protocol = 3}, &station),
        "protocol: ");
    check_refused(
        coopdsm_station_create(users, 0, &(coopdsm_station_options){.timeout = NAN}, &station),
        "timeout: ");
    coopdsm_scheme_destroy(users);
}

RUN_TESTS(cmocka_unit_test(a_good_link_has_its_goodput_and_needs_no_relay),
          cmocka_unit_test(every_scheme_of_one_source_carries_frames),
          cmocka_unit_test(arq_goes_through_the_relay_when_the_direct_link_is_blocked),
          cmocka_unit_test(the_destination_adds_up_the_copies_of_a_frame),
          cmocka_unit_test(arq_loses_nothing_to_lost_bursts_overflows_and_echoes),
          cmocka_unit_test(pipelined_is_as_sensitive_as_slots),
          cmocka_unit_test(a_destination_that_restarts_is_reported_at_both_ends),
          cmocka_unit_test(both_ends_say_so_when_the_link_breaks_for_good),
          cmocka_unit_test(a_node_with_another_protocol_or_guard_time_is_told_so),
          cmocka_unit_test(bad_options_are_refused_by_name))
