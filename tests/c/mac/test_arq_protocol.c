/* SPDX-License-Identifier: GPL-3.0-or-later */
/* ARQ by its messages alone. support/arq_world.h checks the rules; these say what else must hold.
 */
#include "support/arq_world.h"

static arq_world world;

static const char* const SCHEMES[] = {"interleaver=random",
                                      "interleaver=random relays=3",
                                      "scheme=tc interleaver=random",
                                      "scheme=drmc rm-selection=random",
                                      "interleaver=random info-bits=40000 relays=2",
                                      "scheme=tc interleaver=random forward=repeat"};

static void spoil_links(double most_loss, double most_failure)
{
    for (int from = 0; from < WORLD_NODES; from++)
        for (int to = 0; to < WORLD_NODES; to++) {
            world.faults.loss[from][to] = most_loss * draw_uniform(&world.seed);
            world.faults.failure[from][to] = most_failure * draw_uniform(&world.seed);
        }
    world.faults.damage = 0.05;
    world.faults.lateness = 0.1;
    world.faults.pauses = 0.5 * draw_uniform(&world.seed);
}

static void start_at_random(const coopdsm_scheme* scheme, uint64_t seed)
{
    const int64_t guard = (int64_t)500 << seed % 9;
    world_start(&world, scheme, guard, 1, seed);
    world.file_frames = 1 + splitmix_below(&world.seed, 30 * (uint32_t)world.timing.frames);
}

static void expect_whole(void)
{
    assert_int_equal(world.sender.state, DELIVERED);
    assert_true(!world.sender.incomplete && world.arrived_whole[world.sender.session]);
}

TEST(a_map_says_what_it_was_given_or_where_it_stops)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        arq_message sent = {.sender = trial % 5,
                            .base = 65000,
                            .age = trial % 32,
                            .known = MOST_WINDOW},
                    got;
        const size_t count = splitmix_below(&seed, 512);
        const double change = pow(10, -2 * draw_uniform(&seed));
        for (size_t i = 1; i < count; i++)
            sent.states[i] = draw_uniform(&seed) > change  ? sent.states[i - 1]
                             : sent.sender == ACKNOWLEDGER ? sent.states[i - 1] ^ FRAME_RECEIVED
                                                           : (uint8_t)splitmix_below(&seed, 4);
        burst_control control;
        arq_message_write(&sent, &control);
        assert_true(arq_message_read(&control, 512, &got));
        assert_true(got.known == sent.known && got.known >= 30 && got.base == 65000);
        assert_true(sent.sender == 0 || got.age == sent.age);
        assert_memory_equal(got.states, sent.states, got.known);
        assert_true(got.known == MOST_WINDOW || control.words == MOST_MAP_WORDS);
    }
}

TEST(a_good_link_sends_each_frame_once_and_leaves_the_relays_silent)
{
    coopdsm_scheme* scheme = scheme_of(SCHEMES[1]);
    world_start(&world, scheme, 5000, 1000, 1);
    world_run(&world, 100);
    expect_whole();
    assert_true(world.frames_sent[0] == 1000 && world.relay_bursts == 0);
    assert_int_equal(world.sender.rounds_used, divide_up(1000, (size_t)world.timing.frames));
    coopdsm_scheme_destroy(scheme);
}

TEST(lost_late_repeated_and_damaged_bursts_cost_no_frame)
{
    for (size_t i = 0; i < COUNT_OF(SCHEMES); i++) {
        coopdsm_scheme* scheme = scheme_of(SCHEMES[i]);
        for (uint64_t seed = 0; seed < 18; seed++) {
            start_at_random(scheme, 100 * i + seed);
            spoil_links(0.4, 0.6);
            for (int relay = 1; relay <= world.relays; relay++)
                world.faults.restarts[relay] = 0.02;
            world_run(&world, 5000);
            expect_whole();
            assert_true(world.collector.ends == 1 && world.collector.failures == 0);
        }
        coopdsm_scheme_destroy(scheme);
    }
}

TEST(whoever_restarts_both_ends_come_to_a_true_verdict)
{
    int whole = 0;
    int broken = 0;
    for (size_t i = 0; i < COUNT_OF(SCHEMES); i++) {
        coopdsm_scheme* scheme = scheme_of(SCHEMES[i]);
        for (uint64_t seed = 0; seed < 18; seed++) {
            start_at_random(scheme, 1000 * i + seed);
            spoil_links(seed % 3 ? 0.3 : 1, 0.7);
            for (int node = 0; node < WORLD_NODES; node++)
                world.faults.restarts[node] = 0.01 * draw_uniform(&world.seed);
            world_run(&world, 50000);
            const bool is_sure = world.sender.state == DELIVERED && !world.sender.incomplete;
            whole += is_sure;
            broken += !is_sure;
        }
        coopdsm_scheme_destroy(scheme);
    }
    assert_true(whole > 40 && broken > 10);
}

TEST(sequence_numbers_wrap_and_a_destination_that_joins_late_finds_its_place)
{
    coopdsm_scheme* scheme = scheme_of(SCHEMES[1]);
    world_start(&world, scheme, 5000, 100000, 7);
    spoil_links(0.2, 0.4);
    world_run(&world, 50000);
    expect_whole();

    world_start(&world, scheme, 5000, 70000, 8);
    while (world.sender.base < 1 << ARQ_SEQUENCE_BITS)
        world_round(&world);
    world_start_destination(&world);
    world_run(&world, 5000);
    assert_true(world.sender.incomplete && world.has_gap[0] && world.accounted[0] == 70000);
    coopdsm_scheme_destroy(scheme);
}

TEST(frames_and_acknowledgements_pass_through_the_one_relay_that_hears_both_ends)
{
    coopdsm_scheme* scheme = scheme_of(SCHEMES[1]);
    world_start(&world, scheme, 5000, 3000, 2);
    world.faults.loss[0][ACKNOWLEDGER] = world.faults.loss[ACKNOWLEDGER][0] = 1;
    world.faults.loss[1][ACKNOWLEDGER] = world.faults.loss[ACKNOWLEDGER][1] = 1;
    world.faults.failure[0][2] = 1;
    world_run(&world, 1000);
    expect_whole();
    assert_true(world.frames_sent[3] >= 3000 && world.frames_sent[2] == 0);
    assert_true(world.frames_sent[0] + world.frames_sent[1] < 4500);
    coopdsm_scheme_destroy(scheme);
}

TEST(the_source_repeats_only_what_no_relay_has)
{
    coopdsm_scheme* scheme = scheme_of(SCHEMES[0]);
    for (int has = 0; has < 2; has++) {
        world_start(&world, scheme, 5000, 3000, 3);
        world.faults.failure[0][ACKNOWLEDGER] = 0.2;
        world.faults.failure[0][1] = !has;
        world_run(&world, 1000);
        expect_whole();
        /* Of 3000 frames 600 fail, and of the source's repeats a fifth again. */
        check_close(world.frames_sent[0], has ? 3000 : 3750, has ? 10 : 100);
        check_close(world.frames_sent[1], has ? 600 : 0, has ? 80 : 0);
    }
    coopdsm_scheme_destroy(scheme);
}

TEST(both_ends_give_up_in_time_when_the_link_breaks)
{
    coopdsm_scheme* scheme = scheme_of(SCHEMES[0]);
    for (int forward = 0; forward < 2; forward++) {
        world_start(&world, scheme, 5000, 3000, 4);
        while (world.round < 10)
            world_round(&world);
        for (int node = 0; node <= world.relays; node++)
            *(forward ? &world.faults.loss[node][ACKNOWLEDGER]
                      : &world.faults.loss[ACKNOWLEDGER][node]) = 1;
        world_run(&world, 10 + WORLD_PATIENCE + 2 * END_REPEATS);
        assert_true(world.sender.state == TIMED_OUT && world.collector.failures == 1);
    }
    coopdsm_scheme_destroy(scheme);
}

TEST(a_source_with_nothing_to_say_keeps_its_session_open)
{
    coopdsm_scheme* scheme = scheme_of(SCHEMES[0]);
    world_start(&world, scheme, 5000, 100, 5);
    world.faults.pauses = 1;
    while (world.round < 10 * WORLD_PATIENCE)
        world_round(&world);
    world.faults.pauses = 0;
    world_run(&world, 11 * WORLD_PATIENCE);
    expect_whole();
    coopdsm_scheme_destroy(scheme);
}

TEST(a_source_that_restarts_with_its_old_session_is_not_fooled)
{
    coopdsm_scheme* scheme = scheme_of(SCHEMES[0]);
    world_start(&world, scheme, 5000, 1000, 6);
    while (world.round < 10)
        world_round(&world);
    world_start_source(&world, 0);
    world_run(&world, 100);
    assert_true(world.sender.state == SESSION_IN_USE && world.collector.failures == 1);
    coopdsm_scheme_destroy(scheme);
}

RUN_TESTS(
    cmocka_unit_test(a_map_says_what_it_was_given_or_where_it_stops),
    cmocka_unit_test(a_good_link_sends_each_frame_once_and_leaves_the_relays_silent),
    cmocka_unit_test(lost_late_repeated_and_damaged_bursts_cost_no_frame),
    cmocka_unit_test(whoever_restarts_both_ends_come_to_a_true_verdict),
    cmocka_unit_test(sequence_numbers_wrap_and_a_destination_that_joins_late_finds_its_place),
    cmocka_unit_test(frames_and_acknowledgements_pass_through_the_one_relay_that_hears_both_ends),
    cmocka_unit_test(the_source_repeats_only_what_no_relay_has),
    cmocka_unit_test(both_ends_give_up_in_time_when_the_link_breaks),
    cmocka_unit_test(a_source_with_nothing_to_say_keeps_its_session_open),
    cmocka_unit_test(a_source_that_restarts_with_its_old_session_is_not_fooled))
