/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The air behind the emulated USRPs, on a clock of the test's own, and its socket. */
#include "support/check.h"

#include "air/real_time.h"

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { SOURCE = 0, DESTINATION = AIR_RADIOS - 1, START = 1 << 30, HEARD = 60000 };
static const double RATE = 1e5;
static coopdsm_scheme* scheme;
static coopdsm_air* air;
static real_time_air timeline;
static wire_packet packet;
static coopdsm_complex heard[HEARD + WIRE_SAMPLES];

static void start(const char* link)
{
    coopdsm_air_destroy(air);
    coopdsm_scheme_destroy(scheme);
    coopdsm_settings* settings = settings_of("scheme=gdmtc modem=single nr=1 %s", link);
    check_ok(coopdsm_scheme_create(settings, &scheme));
    check_ok(coopdsm_air_create(scheme, settings, NULL, &air));
    coopdsm_settings_destroy(settings);
    check_ok(real_time_start(&timeline, air, RATE));
}

static long double at(int64_t sample)
{
    return (long double)(START + sample) / RATE;
}

static bool obey(int radio, wire_header header, int64_t now)
{
    packet.header = header;
    return real_time_obey(&timeline, radio, &packet, wire_size(&header), at(now));
}

static void listen_from(int64_t sample, double frequency)
{
    assert_true(obey(DESTINATION,
                     (wire_header){WIRE_LISTEN, 1, 0, 256, START + sample, frequency, {1}},
                     sample));
}

static void send_level(wire_kind kind, int64_t sample, uint32_t count, float gain)
{
    for (size_t i = 0; i < count; i++)
        packet.samples[i] = 0.3F;
    assert_true(obey(SOURCE, (wire_header){kind, 0, 1, count, START + sample, 1e9, {gain}}, 0));
}

/* Returns where the samples end. */
static int64_t hear_until(int64_t from, int64_t now)
{
    for (; real_time_receive(&timeline, DESTINATION, at(now), &packet);
         from += packet.header.count) {
        assert_int_equal(packet.header.time, START + from);
        memcpy(heard + from, packet.samples, packet.header.count * sizeof *heard);
    }
    return from;
}

TEST(a_long_burst_in_packets_has_one_fade_and_comes_no_sooner_than_its_time)
{
    start("fading=frame");
    listen_from(0, 1e9);
    for (int64_t sample = 1000; sample < 41000; sample += 1000)
        send_level(sample == 1000 ? WIRE_BURST : WIRE_MORE, sample, 1000, 1);
    send_level(WIRE_BURST, 45000, 1000, 1);
    assert_int_equal(hear_until(0, 1030), 768);
    assert_in_range(hear_until(768, HEARD), HEARD - 300, HEARD);
    check_that(cabsf(heard[2000]) > 1e-3 && cabsf(heard[900]) + cabsf(heard[41100]) < 1e-6, "ends");
    for (size_t i = 1050; i < 40950; i++)
        check_close(cabsf(heard[i] / heard[2000] - 1), 0, 1e-3);
    check_that(cabsf(heard[45500] / heard[2000] - 1) > 0.05, "a new burst has a new fade");
}

TEST(gain_and_tuning_act_on_the_signal)
{
    start("fading=awgn");
    listen_from(0, 1e9 - 1000);
    send_level(WIRE_BURST, 1000, 1000, 1);
    send_level(WIRE_BURST, 3000, 1000, 10);
    hear_until(0, 5000);
    check_close(cabsf(heard[3500] / heard[1500]), 10, 1e-3);
    check_close(cargf(heard[1501] / heard[1500]) / (2 * M_PI) * RATE, 1000, 0.1);
    listen_from(0, 2e9);
    send_level(WIRE_BURST, 7000, 1000, 1);
    hear_until(4864, 9000);
    check_close(cabsf(heard[7500]), 0, 1e-6);
}

TEST(a_receiver_that_falls_behind_loses_samples_and_goes_on)
{
    start("");
    listen_from(0, 1e9);
    hear_until(0, 5000);
    assert_false(real_time_receive(&timeline, DESTINATION, at(1 << 20), &packet));
    assert_true(real_time_receive(&timeline, DESTINATION, at((1 << 20) + 300), &packet));
    assert_int_equal(packet.header.time, START + (1 << 20));
}

TEST(any_series_of_packets_is_obeyed_or_refused)
{
    start("fading=frame doppler=0.001");
    check_ok(coopdsm_air_set(air, "delay-spread", &(double){0.5}, 1));
    uint64_t seed = 1;
    int obeyed = 0;
    int received = 0;
    for (int64_t now = 0; now < 600000; now += 200) {
        const int radio = (int[]){SOURCE, 1, DESTINATION}[splitmix_next(&seed) % 3];
        const int64_t time = START + now - 2000 + (int64_t)(splitmix_next(&seed) % 9000);
        const wire_header header = {(uint32_t)(splitmix_next(&seed) % 6),
                                    (uint32_t)(splitmix_next(&seed) % 2),
                                    (uint32_t)(splitmix_next(&seed) % 4),
                                    (uint32_t)(splitmix_next(&seed) % 1100),
                                    splitmix_next(&seed) % 50 ? time
                                                              : (int64_t)splitmix_next(&seed),
                                    splitmix_next(&seed) % 9 ? 1e9 : NAN,
                                    {1}};
        obeyed += obey(radio, header, now);
        while (timeline.listeners[radio].listening &&
               real_time_receive(&timeline, radio, at(now), &packet)) {
            assert_in_range(packet.header.count, 1, WIRE_SAMPLES);
            received++;
        }
    }
    assert_in_range(obeyed, 1000, 2500);
    assert_in_range(received, 100, 1000000);
    assert_false(real_time_obey(&timeline, SOURCE, &packet, 3, at(0)));
}

static struct sockaddr_un address = {.sun_family = AF_UNIX, .sun_path = "/tmp/coopdsm-XXXXXX"};

static int introduce(coopdsm_air_server* server, wire_hello hello, wire_welcome* welcome)
{
    const int radio = socket(AF_UNIX, SOCK_SEQPACKET, 0);
    assert_int_equal(connect(radio, (const struct sockaddr*)&address, sizeof address), 0);
    assert_int_equal(send(radio, &hello, sizeof hello, 0), sizeof hello);
    while (recv(radio, welcome, sizeof *welcome, MSG_DONTWAIT) < 0)
        coopdsm_air_server_run(server, 1e-3);
    return radio;
}

TEST(the_socket_has_one_server_and_each_radio_one_process)
{
    start("");
    coopdsm_air_server* server;
    coopdsm_air_server* second;
    close(mkstemp(address.sun_path));
    check_refused(coopdsm_air_server_create(air, address.sun_path, RATE, &server), "not a socket");
    assert_int_equal(unlink(address.sun_path), 0);
    const int killed = socket(AF_UNIX, SOCK_SEQPACKET, 0);
    assert_int_equal(bind(killed, (const struct sockaddr*)&address, sizeof address), 0);
    close(killed);
    check_ok(coopdsm_air_server_create(air, address.sun_path, RATE, &server));
    check_refused(coopdsm_air_server_create(air, address.sun_path, RATE, &second), "another");
    check_refused(coopdsm_air_server_create(air, "/absent/air", RATE, &second), "No such file");

    wire_welcome welcome;
    const int relay = introduce(server, (wire_hello){WIRE_VERSION, "relay1"}, &welcome);
    check_that(!welcome.refusal[0] && welcome.rate == RATE && welcome.inputs == 1, "no welcome");
    assert_true(coopdsm_air_server_has(server, 1) && !coopdsm_air_server_has(server, 0));
    close(introduce(server, (wire_hello){WIRE_VERSION, "relay1"}, &welcome));
    assert_non_null(strstr(welcome.refusal, "another process"));
    close(introduce(server, (wire_hello){WIRE_VERSION + 1, "source"}, &welcome));
    assert_non_null(strstr(welcome.refusal, "another release"));
    close(relay);
    close(introduce(server, (wire_hello){WIRE_VERSION, "relay1"}, &welcome));
    assert_string_equal(welcome.refusal, "");
    coopdsm_air_server_destroy(server);
    assert_int_not_equal(access(address.sun_path, F_OK), 0);
    coopdsm_air_destroy(air);
    coopdsm_scheme_destroy(scheme);
}

RUN_TESTS(cmocka_unit_test(a_long_burst_in_packets_has_one_fade_and_comes_no_sooner_than_its_time),
          cmocka_unit_test(gain_and_tuning_act_on_the_signal),
          cmocka_unit_test(a_receiver_that_falls_behind_loses_samples_and_goes_on),
          cmocka_unit_test(any_series_of_packets_is_obeyed_or_refused),
          cmocka_unit_test(the_socket_has_one_server_and_each_radio_one_process))
