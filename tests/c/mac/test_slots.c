/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Relays and destinations when bursts go missing, come twice, or belong to somebody else. */
#include "support/tape.h"

#include "mac/station.h"

static tape reel;
static burst_log source, relay, other;
static coopdsm_scheme* scheme;
static size_t period;
static const unsigned ALL = ~0u;
static const tape_path PLAIN = {0};

/* Logs five frames of a source and a relay, and leaves noise on the tape. */
static void start(int periods, double snr_db)
{
    if (!scheme) {
        scheme = scheme_of(SMALL_LINK);
        log_source(scheme, 0, 0, "abcde", &source);
        period = (size_t)source.times[1];
        tape_fill(&reel, 9 * period, 30, 1);
        tape_add_some(&reel, &source, ALL, PLAIN);
        play(scheme, &reel, &relay);
    }
    tape_fill(&reel, (size_t)periods * period, snr_db, 2);
}

static hearing expect_frames(const char* frames)
{
    const hearing heard = play(scheme, &reel, NULL);
    assert_string_equal(heard.frames, frames);
    return heard;
}

TEST(a_relay_times_its_slot_from_what_it_heard_and_ignores_itself)
{
    start(10, 20);
    tape_add_some(&reel, &source, ALL, (tape_path){.delay = 700.3, .carrier = 0.02});
    tape_add_some(&reel, &relay, ALL, (tape_path){.delay = 700});
    const hearing heard = play(scheme, &reel, &other);
    assert_int_equal(heard.counts.heard, 9);
    assert_int_equal(other.count, 9);
    for (int i = 0; i < other.count; i++)
        assert_int_equal(other.times[i], source.times[i] + 700 + (int64_t)source.lengths[0] +
                                             COOPDSM_DEFAULT_GUARD);
    assert_true(relay.times[0] + (int64_t)relay.lengths[0] < source.times[1]);
}

TEST(a_relay_drops_and_counts_a_late_burst_and_then_goes_on)
{
    start(3, 20);
    tape_add_some(&reel, &source, 7, PLAIN);
    coopdsm_station* station = station_of(scheme, 1, 0, 0);
    coopdsm_station_set_earliest(station, relay.times[1] + 1);
    hearing heard = {0};
    other.count = 0;
    play_part(station, &reel, 0, reel.length, &heard, &other);
    play_end(station, &reel, &heard, &other);
    assert_int_equal(heard.counts.late, 2);
    assert_int_equal(other.count, 1);
    assert_int_equal(other.times[0], relay.times[2]);
}

TEST(two_bursts_decode_where_one_does_not)
{
    start(5, 0);
    tape_add_some(&reel, &source, ALL, (tape_path){.carrier = 0.025});
    expect_frames("-----");
    start(5, 0);
    tape_add_some(&reel, &source, ALL, (tape_path){.carrier = 0.025});
    for (int times = 0; times < 4; times++)
        tape_add_some(&reel, &relay, 0x1b, (tape_path){.delay = 17.5, .carrier = -0.025});
    expect_frames("AB-DE");
}

TEST(a_burst_that_breaks_the_rhythm_is_heard_all_the_same)
{
    static const double shifts[] = {-1400, -3, 1.2, 200};
    for (size_t i = 0; i < COUNT_OF(shifts); i++) {
        start(6, 0);
        tape_add_some(&reel, &source, ALL, (tape_path){.delay = 1500});
        for (int times = 0; times < 4; times++) {
            tape_add_some(&reel, &relay, 0x17, (tape_path){.delay = 1500, .carrier = 0.01});
            tape_add(&reel, &relay, 3, (tape_path){.delay = 1500 + shifts[i], .carrier = -0.02});
        }
        expect_frames("ABCDE");
    }
}

TEST(missing_bursts_cost_only_their_own_frames)
{
    start(9, 20);
    tape_add_some(&reel, &source, 0x09, PLAIN);
    tape_add_some(&reel, &relay, 0x02, PLAIN);
    tape_add(&reel, &relay, 7, PLAIN);
    const hearing heard = play(scheme, &reel, NULL);
    /* A relay's burst alone may or may not be enough. An end burst tells of the last frame. */
    check_that(!strcmp(heard.frames, "aB-d-") || !strcmp(heard.frames, "a--d-"), "%s",
               heard.frames);
    assert_int_equal(heard.counts.ends, 1);
}

TEST(a_destination_that_joins_late_reports_what_it_missed)
{
    start(5, 20);
    tape_add_some(&reel, &source, 0x18, PLAIN);
    expect_frames("---de");
}

TEST(the_wait_for_a_relay_is_bounded)
{
    start(3, 20);
    tape_add(&reel, &source, 0, PLAIN);
    coopdsm_station* station = station_of(scheme, COOPDSM_DESTINATION, 0, 0);
    hearing heard = {0};
    play_part(station, &reel, 0, period, &heard, NULL);
    assert_string_equal(heard.frames, "");
    play_part(station, &reel, period, 3 * period, &heard, NULL);
    assert_string_equal(heard.frames, "a");
    coopdsm_station_destroy(station);
}

TEST(a_burst_that_comes_again_is_not_delivered_again)
{
    start(8, 20);
    tape_add_some(&reel, &source, 0x7, PLAIN);
    tape_add_some(&reel, &source, 0x1f, (tape_path){.delay = 3 * (double)period});
    assert_int_equal(expect_frames("abcde").counts.repeated, 3);
}

TEST(a_source_that_restarts_is_followed_and_its_past_stays_past)
{
    start(7, 20);
    log_source(scheme, 0, 1, "xyz", &other);
    tape_add_some(&reel, &source, 0x7, PLAIN);
    tape_add_some(&reel, &other, 0x7, (tape_path){.delay = 2.6 * (double)period});
    tape_add(&reel, &source, 1, (tape_path){.delay = 5 * (double)period});
    const hearing heard = expect_frames("abcxyz");
    assert_int_equal(heard.counts.restarts, 1);
    assert_int_equal(heard.counts.repeated, 1);
    assert_non_null(strstr(heard.notices, "restarted"));
}

TEST(a_relay_that_starts_in_the_middle_helps_at_once)
{
    start(5, 20);
    tape_add_some(&reel, &source, 0x18, PLAIN);
    play(scheme, &reel, &other);
    assert_int_equal(other.count, 2);
    assert_memory_equal(other.samples[0], relay.samples[3], relay.lengths[3] * sizeof(float));
}

TEST(an_overflow_or_a_clock_that_is_set_back_costs_only_what_was_skipped)
{
    for (int back = 0; back <= 1; back++) {
        start(5, 20);
        tape_add_some(&reel, &source, ALL, PLAIN);
        coopdsm_station* station = station_of(scheme, COOPDSM_DESTINATION, 0, 0);
        hearing heard = {0};
        play_part(station, &reel, 0, period + 1600, &heard, NULL);
        coopdsm_station_set_time(station, back ? -1000000 : 3 * (int64_t)period - 99);
        play_part(station, &reel, 3 * period - 99, reel.length, &heard, NULL);
        play_end(station, &reel, &heard, NULL);
        assert_string_equal(heard.frames, "a--de");
        assert_int_equal(heard.counts.gaps, 1);
    }
}

TEST(a_burst_outlives_a_short_overflow_and_the_relay_keeps_its_time)
{
    start(2, 20);
    tape_add_some(&reel, &source, 0x3, PLAIN);
    coopdsm_station* station = station_of(scheme, 1, 0, 0);
    hearing heard = {0};
    other.count = 0;
    play_part(station, &reel, 0, 2000, &heard, &other);
    coopdsm_station_set_time(station, 2101);
    play_part(station, &reel, 2101, reel.length, &heard, &other);
    play_end(station, &reel, &heard, &other);
    assert_string_equal(heard.frames, "ab");
    assert_memory_equal(other.times, relay.times, 2 * sizeof *other.times);
}

TEST(another_links_traffic_is_passed_over)
{
    start(5, 20);
    log_source(scheme, 7, 0, "vwxyz", &other);
    tape_add_some(&reel, &source, ALL, PLAIN);
    tape_add_some(&reel, &other, ALL, (tape_path){.delay = 4500, .carrier = 0.025});
    const hearing heard = expect_frames("abcde");
    assert_int_equal(heard.counts.foreign, 5);
    assert_string_equal(heard.notices, "link 7 is on this channel too; this node is on link 0");
    assert_int_equal(play(scheme, &reel, &other).counts.sent, 5);
}

TEST(a_node_with_other_settings_is_named_as_such)
{
    static const char* const cases[][2] = {{"info-bits=600", "600 bits, and this node's 512"},
                                           {"interleaver-seed=9", "different settings: compare"},
                                           {"constellation=qpsk", "different settings: compare"},
                                           {"modem=sm", "different settings: compare"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char settings[100];
        snprintf(settings, sizeof settings, SMALL_LINK " %s", cases[i][0]);
        coopdsm_scheme* theirs = scheme_of(settings);
        start(3, 6);
        log_source(theirs, 0, 0, "xyz", &other);
        tape_add_some(&reel, &other, 0x3, (tape_path){.delay = 5.5, .carrier = -0.02});
        const hearing heard = expect_frames("");
        assert_int_equal(heard.counts.mismatched, 2);
        assert_non_null(strstr(heard.notices, cases[i][1]));
        assert_int_equal(play(scheme, &reel, &other).counts.sent, 0);
        coopdsm_scheme_destroy(theirs);
    }
}

TEST(a_node_of_another_version_is_named_as_such)
{
    start(1, 20);
    coopdsm_station* later = station_of(scheme, 0, 0, 0);
    burst_identity identity = later->format.identity;
    identity.version = 3;
    burst_format_start_as(&later->format, &BURST_VERSION_1, scheme, &identity);
    coopdsm_burst burst;
    check_ok(coopdsm_station_offer(later, &(coopdsm_packet){0}));
    assert_true(coopdsm_station_next_burst(later, &burst));
    coopdsm_station* station = station_of(scheme, COOPDSM_DESTINATION, 0, 0);
    const coopdsm_complex* antennas[COOPDSM_MAX_NR];
    for (int antenna = 0; antenna < COOPDSM_MAX_NR; antenna++)
        antennas[antenna] = burst.antennas[antenna % coopdsm_scheme_nt(scheme)];
    coopdsm_station_listen(station, antennas, burst.samples);
    assert_non_null(strstr(coopdsm_station_notice(station), "version 3 of the burst format"));
    coopdsm_station_destroy(station);
    coopdsm_station_destroy(later);
}

TEST(bad_options_and_packets_are_refused_by_name)
{
    start(1, 20);
    coopdsm_station* station = NULL;
    coopdsm_station_options options = {.link = 256};
    check_refused(coopdsm_station_create(scheme, 0, &options, &station), "link: ");
    options = (coopdsm_station_options){.guard = COOPDSM_MAX_GUARD + 1};
    check_refused(coopdsm_station_create(scheme, 0, &options, &station), "guard: ");
    options = (coopdsm_station_options){.amplitude = NAN};
    check_refused(coopdsm_station_create(scheme, 0, &options, &station), "amplitude: ");
    check_refused(coopdsm_station_create(scheme, 2, NULL, &station), "no relay 2");
    check_refused(coopdsm_station_create(NULL, 0, NULL, &station), "scheme");
    assert_null(station);
    station = station_of(scheme, 0, 0, 0);
    check_refused(coopdsm_station_offer(station, &(coopdsm_packet){.size = 53}), "does not fit");
    check_ok(coopdsm_station_offer(station, &(coopdsm_packet){0}));
    check_refused(coopdsm_station_offer(station, &(coopdsm_packet){0}), "no room");
    coopdsm_station_destroy(station);
}

RUN_TESTS(cmocka_unit_test(a_relay_times_its_slot_from_what_it_heard_and_ignores_itself),
          cmocka_unit_test(a_relay_drops_and_counts_a_late_burst_and_then_goes_on),
          cmocka_unit_test(two_bursts_decode_where_one_does_not),
          cmocka_unit_test(a_burst_that_breaks_the_rhythm_is_heard_all_the_same),
          cmocka_unit_test(missing_bursts_cost_only_their_own_frames),
          cmocka_unit_test(a_destination_that_joins_late_reports_what_it_missed),
          cmocka_unit_test(the_wait_for_a_relay_is_bounded),
          cmocka_unit_test(a_burst_that_comes_again_is_not_delivered_again),
          cmocka_unit_test(a_source_that_restarts_is_followed_and_its_past_stays_past),
          cmocka_unit_test(a_relay_that_starts_in_the_middle_helps_at_once),
          cmocka_unit_test(an_overflow_or_a_clock_that_is_set_back_costs_only_what_was_skipped),
          cmocka_unit_test(a_burst_outlives_a_short_overflow_and_the_relay_keeps_its_time),
          cmocka_unit_test(another_links_traffic_is_passed_over),
          cmocka_unit_test(a_node_with_other_settings_is_named_as_such),
          cmocka_unit_test(a_node_of_another_version_is_named_as_such),
          cmocka_unit_test(bad_options_and_packets_are_refused_by_name))
