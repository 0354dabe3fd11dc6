/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The default receiver in a room with troubles, and what it says about them. */
#include "support/laboratory.h"

#include "mac/station.h"

#define TWO "scheme=gdmtc nt=2 nr=2"
#define ONE "scheme=tc modem=single nt=1 nr=1"

/* Means over the frames of a run, or the last value. */
static struct {
    int frames;
    double delay_spread, blanked, interference_db, correlation, carrier, inverted;
    band_survey survey;
} found;

static void note(const coopdsm_station* destination, const coopdsm_frame* frame)
{
    const burst_head* head = station_head(destination);
    const double step = 1.0 / ++found.frames;
    found.delay_spread += (head->delay_spread - found.delay_spread) * step;
    found.blanked += (head->blanked - found.blanked) * step;
    found.interference_db += (head->interference_db - found.interference_db) * step;
    found.correlation += (head->transmit_correlation - found.correlation) * step;
    found.inverted += (head->inverted - found.inverted) * step;
    found.carrier = frame->carriers[0];
    if (found.frames == 4)
        found.survey = *burst_receiver_survey(destination->receiver);
}

static lab_result run(laboratory lab)
{
    memset(&found, 0, sizeof found);
    lab.frames = lab.frames ? lab.frames : 8;
    lab.seed += 1;
    lab.inspect = note;
    return lab_run(&lab);
}

#define check_all_arrive(...)                                                                      \
    do {                                                                                           \
        const laboratory lab = {__VA_ARGS__};                                                      \
        const int arrived = run(lab).delivered;                                                    \
        check_that(arrived == (lab.frames ? lab.frames : 8), "only %d frames arrive with %s",      \
                   arrived, #__VA_ARGS__);                                                         \
    } while (0)

TEST(clean_air_wakes_no_stage)
{
    for (int snr = 3; snr < 70; snr += 12) {
        check_all_arrive("scheme=tc nt=2 nr=2", .snr_db = snr, .carrier = 0.01);
        assert_true(found.delay_spread == 0 && found.blanked == 0 && found.interference_db == 0);
        assert_true(found.inverted == 0 && found.survey.spurs == 0);
        /* Higher up, the filters' own errors set the weights of the antennas. */
        check_close(found.correlation, 0, snr < 30 ? 0.1 : 0.3);
    }
}

TEST(every_carrier_and_swapped_iq_are_read_near_the_limit)
{
    for (int step = -6; step <= 6; step++) {
        check_all_arrive(ONE, .snr_db = -3, .carrier = step / 24.0, .swapped = step & 1,
                         .seed = (uint64_t)step);
        check_close(found.carrier, step / 24.0, 2e-4);
        assert_true(found.inverted == (step & 1));
    }
}

TEST(a_relay_may_be_off_the_other_way)
{
    check_all_arrive(TWO, .snr_db = 0.9, .carrier = 0.25, .with_relay = true);
    assert_true(run((laboratory){TWO, .snr_db = 0.9}).delivered <= 2);
}

TEST(tones_cost_nothing_and_are_measured)
{
    const laboratory lab = {ONE, .snr_db = 20,
                            .spurs = {{40, 0.13, 0}, {20, -0.31, 0}, {0, 0.02, 0}}, .frames = 12};
    const lab_result result = run(lab);
    assert_int_equal(result.delivered, 12);
    check_close(result.snr_db, 20, 1);
    assert_int_equal(found.survey.spurs, 3);
    for (int i = 0; i < 3; i++) {
        check_close(found.survey.spur_frequencies[i], lab.spurs[i].frequency, 1e-4);
        check_close(10 * log10f(found.survey.spur_powers[i]), lab.spurs[i].db, 0.5);
    }
}

TEST(narrow_interference_of_any_kind_is_taken_out)
{
    check_all_arrive(TWO, .snr_db = 4, .spurs = {{20, 0.13, 0}}, .first_burst_at = 1);
    check_all_arrive(ONE, .snr_db = 0, .spurs = {{20, 0.13, 0.02}});
    check_all_arrive(ONE, .snr_db = 0, .spurs = {{20, -0.2, 0}, {20, -0.202, 0}});
    check_all_arrive(ONE, .snr_db = 3, .spurs = {{25, 0.0003, 0}});
    check_all_arrive(TWO, .snr_db = 7, .spurs = {{15, 0.2, 0.1}});
}

TEST(packets_of_any_length_and_level_are_survived)
{
    static const struct {
        double db, duty;
        int samples;
    } kinds[] = {{20, 0.05, 100}, {30, 0.02, 1}, {20, 0.1, 10}, {40, 0.2, 400}, {10, 0.3, 200}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        check_all_arrive("scheme=tc nt=2 nr=2", .snr_db = 8, .packet_db = kinds[i].db,
                         .packet_duty = kinds[i].duty, .packet_samples = kinds[i].samples,
                         .frames = 16);
        check_that(found.blanked > 0.6 * kinds[i].duty && found.blanked < 2.5 * kinds[i].duty,
                   "%g blanked of %g", found.blanked, kinds[i].duty);
    }
}

TEST(hits_count_for_little_with_every_modem)
{
    static const char* const links[] = {TWO " constellation=16qam",
                                        TWO " modem=sm constellation=8psk", TWO " receiver=best",
                                        ONE " constellation=qpsk"};
    for (size_t i = 0; i < COUNT_OF(links); i++)
        check_all_arrive(links[i], .snr_db = 20, .packet_db = 20, .packet_duty = 0.05,
                         .packet_samples = 60);
    /* No stronger than the signal, once it has been through the matched filter. */
    check_all_arrive(TWO " constellation=qpsk", .snr_db = 20, .packet_db = 3, .packet_duty = 0.2,
                     .packet_samples = 200);
}

TEST(a_moving_channel_is_no_hit)
{
    run((laboratory){"scheme=tc nt=2 nr=1", .snr_db = 30, .doppler = 5e-4, .frames = 16});
    check_close(found.blanked, 0, 0.01);
    check_all_arrive(TWO, .snr_db = 30, .doppler = 5e-4, .spread = 0.2);
}

TEST(a_neighbour_costs_one_antenna)
{
    const lab_result result =
        run((laboratory){"scheme=tc nt=2 nr=4", .snr_db = 6, .neighbour_db = 25, .frames = 16});
    assert_int_equal(result.delivered, 16);
    check_close(result.snr_db, 6 + 10 * log10(3.0 / 4), 0.6);
    /* White over the whole sample rate, of which a symbol sees half. */
    check_close(found.interference_db, 25 + 6 - 3, 1);
    check_all_arrive("scheme=tc nt=2 nr=4", .snr_db = 6, .neighbour_db = 25, .neighbour_echo = 5);
}

TEST(echoes_up_to_12_symbols_late_add_their_energy)
{
    for (int echo_db = -3; echo_db <= 3; echo_db += 3) {
        const lab_result result =
            run((laboratory){TWO, .snr_db = 4, .echo = 12, .echo_db = echo_db});
        assert_int_equal(result.delivered, 8);
        check_close(result.snr_db, 4, 0.6);
        const double ratio = from_db(echo_db);
        check_close(found.delay_spread, 12 * sqrt(ratio) / (1 + ratio), 0.3);
    }
    for (int skew = 1; skew <= 5; skew += 2)
        check_all_arrive(TWO, .snr_db = 4, .skew = skew);
}

TEST(echoes_are_not_mistaken_for_hits_or_noise_at_a_high_snr)
{
    /* One antenna is in step and clean, and the other hears nothing but echoes. */
    const lab_result skewed =
        run((laboratory){"scheme=tc modem=single nt=1 nr=2", .snr_db = 30, .skew = 3});
    check_close(skewed.snr_db, 30, 1.5);
    check_all_arrive("scheme=tc nt=2 nr=2 info-bits=256", 100, .snr_db = 25, .spread = 0.5);
    check_close(found.blanked, 0, 0.003);
}

TEST(every_kind_of_link_is_equalised)
{
    static const struct {
        const char* settings;
        double snr_db;
    } links[] = {{TWO " constellation=16qam", 24},
                 {"scheme=gdmtc nt=4 nr=4", 5},
                 {"scheme=gdmtc nt=2 nr=1", 18},
                 {"scheme=gdmtc nt=4 nr=2 constellation=qpsk", 22},
                 {"scheme=gdmtc nt=3 nr=5 receiver=best", 4},
                 {"scheme=tc nt=6 nr=4 info-bits=512", 12},
                 {"scheme=tc modem=sm nt=8 nr=4 info-bits=512", 10},
                 {"scheme=drmc", 14},
                 {"scheme=dttcm nr=2 info-bits=2000", 16},
                 {"scheme=uncoded nt=2 nr=2", 22},
                 {"scheme=uncoded nt=2 nr=4 constellation=16qam", 28},
                 {"scheme=uncoded nt=3 nr=3 constellation=16qam", 60}};
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        const laboratory lab = {links[i].settings, 4, .snr_db = links[i].snr_db, .spread = 1.5};
        check_that(run(lab).delivered == 4, "%s loses frames", links[i].settings);
    }
}

TEST(the_equaliser_follows_clock_and_phase)
{
    check_all_arrive("scheme=tc nt=2 nr=2 info-bits=20000", 1, .snr_db = 8, .spread = 1, .ppm = 60);
    check_all_arrive(TWO, .snr_db = 10, .spread = 1, .linewidth = 1e-4);
    check_all_arrive(TWO " modem=sm constellation=qpsk", .snr_db = 14, .spread = 1,
                     .doppler = 5e-5);
}

TEST(with_best_multipath_gains_over_a_flat_fade)
{
    laboratory lab = {TWO " receiver=best", 120, .snr_db = 3.5, .fades = true};
    const int flat = lab.frames - run(lab).delivered;
    lab.spread = 2;
    const int dispersive = lab.frames - run(lab).delivered;
    check_that(flat >= 5 && 3 * dispersive <= flat, "%d lost flat, and %d with echoes", flat,
               dispersive);
}

TEST(all_troubles_at_once_at_relay_and_destination)
{
    FOR_EACH_ISA (set) {
        const lab_result result = run((laboratory){
            "scheme=gdmtc nt=2 nr=4", 3, .snr_db = 8, .spread = 1, .skew = 2, .carrier = -0.2,
            .ppm = 30, .swapped = true, .spurs = {{20, 0.13, 0}}, .neighbour_db = 15,
            .packet_db = 20, .packet_duty = 0.05, .packet_samples = 100, .with_relay = true});
        assert_int_equal(result.delivered, 3);
        assert_int_equal(result.heard, 6);
        volatile double subnormal = 1e-310;
        check_that(subnormal * 2 > subnormal, "the thread now flushes subnormal numbers");
    }
}

TEST(troubles_without_a_sender_give_nothing)
{
    const laboratory lab = {"scheme=gdmtc nt=2 nr=3", .spurs = {{20, 0.13, 0}, {10, -0.3, 0.02}},
                            .neighbour_db = 15,       .neighbour_echo = 3,
                            .packet_db = 30,          .packet_duty = 0.1,
                            .packet_samples = 90};
    coopdsm_scheme* scheme = scheme_of(lab.settings);
    lab_stream air = lab_open(3, 1 << 20);
    uint64_t seed = 1;
    lab_spoil(&lab, &seed, 0, &air);
    const lab_result result = lab_receive(&lab, scheme, &air);
    assert_int_equal(result.heard + result.delivered, 0);
    lab_close(&air);
    coopdsm_scheme_destroy(scheme);
}

RUN_TESTS(cmocka_unit_test(clean_air_wakes_no_stage),
          cmocka_unit_test(every_carrier_and_swapped_iq_are_read_near_the_limit),
          cmocka_unit_test(a_relay_may_be_off_the_other_way),
          cmocka_unit_test(tones_cost_nothing_and_are_measured),
          cmocka_unit_test(narrow_interference_of_any_kind_is_taken_out),
          cmocka_unit_test(packets_of_any_length_and_level_are_survived),
          cmocka_unit_test(hits_count_for_little_with_every_modem),
          cmocka_unit_test(a_moving_channel_is_no_hit),
          cmocka_unit_test(a_neighbour_costs_one_antenna),
          cmocka_unit_test(echoes_up_to_12_symbols_late_add_their_energy),
          cmocka_unit_test(echoes_are_not_mistaken_for_hits_or_noise_at_a_high_snr),
          cmocka_unit_test(every_kind_of_link_is_equalised),
          cmocka_unit_test(the_equaliser_follows_clock_and_phase),
          cmocka_unit_test(with_best_multipath_gains_over_a_flat_fade),
          cmocka_unit_test(all_troubles_at_once_at_relay_and_destination),
          cmocka_unit_test(troubles_without_a_sender_give_nothing))
