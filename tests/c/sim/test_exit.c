/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Capacities against numerical integrals and published limits; EXIT curves against decoding. */
#include "support/check.h"

#include <gr-coopdsm/exit.h>

static double capacity_of(const char* text, double snr_db)
{
    coopdsm_settings* settings = settings_of("%s", text);
    double capacity = 0;
    check_ok(coopdsm_capacity(settings, snr_db, 100000, &capacity));
    coopdsm_settings_destroy(settings);
    return capacity;
}

static double bpsk_capacity(double snr)
{
    double loss = 0;
    for (int i = -400; i <= 400; i++) {
        const double x = i * 0.02;
        loss += exp(-x * x / 2) * log2(1 + exp(-4 * snr - sqrt(8 * snr) * x));
    }
    return 1 - loss * 0.02 / sqrt(2 * M_PI);
}

/* The gain of `branches` Rayleigh branches, 1 or 2, has a gamma distribution. */
static double faded_bpsk_capacity(double snr, int branches)
{
    double sum = 0;
    for (int i = 0; i < 400; i++) {
        const double gain = (i + 0.5) * 0.04;
        sum += (branches == 2 ? gain : 1) * exp(-gain) * bpsk_capacity(gain * snr) * 0.04;
    }
    return sum;
}

TEST(capacities_equal_their_integrals)
{
    for (int db = -8; db <= 4; db += 6) {
        const double snr = from_db(db);
        check_close(capacity_of("modem=single nr=1 constellation=bpsk fading=awgn", db),
                    bpsk_capacity(snr), 0.01);
        check_close(capacity_of("modem=single nr=1 constellation=qpsk fading=awgn", db),
                    2 * bpsk_capacity(snr / 2), 0.015);
        check_close(capacity_of("modem=single nr=1 constellation=bpsk fading=frame", db),
                    faded_bpsk_capacity(snr, 1), 0.015);
        check_close(capacity_of("modem=single nr=2 constellation=bpsk fading=symbol", db),
                    faded_bpsk_capacity(snr, 2), 0.01);
    }
}

TEST(capacities_run_from_nothing_to_every_bit_of_a_label)
{
    static const struct {
        const char* text;
        double bits;
    } cases[] = {{"modem=sm nt=8 nr=2 constellation=16qam fading=symbol", 7},
                 {"modem=sp nr=1 fading=symbol", 2}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        check_close(capacity_of(cases[i].text, -200), 0, 1e-3);
        check_close(capacity_of(cases[i].text, 200), cases[i].bits, 1e-3);
    }
}

TEST(the_limits_of_ttcm_and_dttcm_are_the_published_ones)
{
    const char* psk8 = "modem=single nr=1 constellation=8psk fading=symbol";
    const char* qpsk = "modem=single nr=1 constellation=qpsk fading=symbol";
    check_close(capacity_of(psk8, 8.38), 2, 0.015);
    /* Half-way, the relay gains 6.02 dB on both links and sends half as many symbols. */
    check_close(capacity_of(psk8, 2.70) + capacity_of(qpsk, 2.70 + 6.02) / 2, 2, 0.015);
    assert_true(capacity_of(psk8, 2.70 + 6.02) > 2);
}

typedef struct {
    coopdsm_settings* settings;
    coopdsm_scheme* scheme;
    coopdsm_exit_info info;
} subject;

static subject subject_of(const char* text)
{
    subject s = {.settings = settings_of("receiver=paper %s", text)};
    check_ok(coopdsm_scheme_create(s.settings, &s.scheme));
    check_ok(coopdsm_exit_describe(s.scheme, &s.info));
    return s;
}

static void release(subject* s)
{
    coopdsm_scheme_destroy(s->scheme);
    coopdsm_settings_destroy(s->settings);
}

static double transfer(const subject* s, double snr_db, int stage, double prior)
{
    double extrinsic = NAN;
    check_ok(coopdsm_exit_curve(s->scheme, s->settings, snr_db, stage, 1, &prior, 1, &extrinsic));
    return extrinsic;
}

/* Walks between the curves until one stage is all but sure, or neither gains any more. */
static bool tunnel_is_open(const subject* s, double snr_db)
{
    double outputs[2] = {-1, 0};
    for (int step = 0; step < 80; step++) {
        const double before = outputs[step % 2];
        outputs[step % 2] = transfer(s, snr_db, step % 2, outputs[1 - step % 2]);
        if (outputs[step % 2] > 0.97 * s->info.max_information)
            return true;
        if (step > 1 && outputs[step % 2] < before + 0.002)
            break;
    }
    return false;
}

static const struct {
    const char* text;
    double closed;
    double open;
} TUNNELS[] = {
    {"scheme=ttcm info-bits=60000", 8.6, 9.4},
    {"scheme=dttcm", 3.3, 4.5},
    {"scheme=dtc-sp", 2.5 - 3.01, 3.0 - 3.01},
    /* Capacity allows rate 1/3 from Eb/N0 = -0.5 dB on. */
    {"scheme=tc modem=single nr=1 fading=awgn info-bits=30000 interleaver=random", -5.27, -4.27},
};

TEST(tunnels_open_where_the_papers_have_them)
{
    for (size_t i = 0; i < COUNT_OF(TUNNELS); i++) {
        subject s = subject_of(TUNNELS[i].text);
        check_that(!tunnel_is_open(&s, TUNNELS[i].closed), "%s opens early", TUNNELS[i].text);
        check_that(tunnel_is_open(&s, TUNNELS[i].open), "%s opens late", TUNNELS[i].text);
        release(&s);
    }
}

TEST(real_decoding_follows_the_curves)
{
    for (size_t i = 0; i < COUNT_OF(TUNNELS); i++) {
        subject s = subject_of(TUNNELS[i].text);
        double walk[1 + 4] = {0};
        check_ok(coopdsm_exit_trajectory(s.scheme, s.settings, TUNNELS[i].open, 0, 4, walk + 1));
        assert_true(walk[1] > 0.05 && walk[3] > walk[1]);
        for (int step = 0; step < 4; step++)
            check_close(walk[step + 1], transfer(&s, TUNNELS[i].open, step % 2, walk[step]),
                        0.04 * s.info.max_information);
        release(&s);
    }
}

/*
 * The area under an outer code's curve is one less its rate: exact for erasures, close otherwise.
 */
TEST(the_curve_of_a_half_rate_code_encloses_half_the_chart)
{
    enum { POINTS = 20 };
    subject s = subject_of("scheme=rsc-sp info-bits=10000");
    assert_false(s.info.second_stage_sees_channel);
    double area = 0;
    for (int i = 0; i < POINTS; i++)
        area += transfer(&s, i, 1, (i + 0.5) / POINTS) / POINTS;
    check_close(area, 0.5, 0.015);
    check_close(transfer(&s, 0, 1, 0), 0, 1e-4);
    check_close(transfer(&s, 0, 1, 1), 1, 1e-4);
    release(&s);
}

TEST(what_has_no_chart_or_capacity_is_refused_by_name)
{
    coopdsm_settings* settings = settings_of("scheme=drmc modem=dsm");
    coopdsm_scheme* scheme = NULL;
    double value = 1.5;
    check_ok(coopdsm_scheme_create(settings, &scheme));
    check_refused(coopdsm_exit_trajectory(scheme, settings, 0, 0, 1, &value), "scheme: drmc");
    check_refused(coopdsm_capacity(settings, 0, 1, &value), "modem:");
    check_refused(coopdsm_capacity(settings, NAN, 1, &value), "snr:");
    check_refused(coopdsm_capacity(settings, 0, 0, &value), "symbols:");
    coopdsm_scheme_destroy(scheme);
    coopdsm_settings_destroy(settings);

    subject s = subject_of("scheme=gdmtc info-bits=128");
    check_refused(coopdsm_exit_curve(s.scheme, NULL, 0, 0, 1, &value, 1, &value), "prior:");
    check_refused(coopdsm_exit_curve(s.scheme, NULL, 0, 2, 1, &value, 1, &value), "stage:");
    check_refused(coopdsm_exit_curve(s.scheme, NULL, 0, 0, 0, &value, 1, &value), "frames:");
    check_refused(coopdsm_exit_trajectory(s.scheme, NULL, NAN, 0, 1, &value), "snr:");
    release(&s);
}

RUN_TESTS(cmocka_unit_test(capacities_equal_their_integrals),
          cmocka_unit_test(capacities_run_from_nothing_to_every_bit_of_a_label),
          cmocka_unit_test(the_limits_of_ttcm_and_dttcm_are_the_published_ones),
          cmocka_unit_test(tunnels_open_where_the_papers_have_them),
          cmocka_unit_test(real_decoding_follows_the_curves),
          cmocka_unit_test(the_curve_of_a_half_rate_code_encloses_half_the_chart),
          cmocka_unit_test(what_has_no_chart_or_capacity_is_refused_by_name))
