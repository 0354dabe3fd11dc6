/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A source's samples as they are, as in its recording: no noise, exact zeros between the bursts,
 * and with BPSK nothing on the Q axis. Only the receiver's own stages can then spoil a frame.
 */
#include "support/tape.h"

enum { FRAMES = 30 };

typedef struct {
    const char* settings;
    coopdsm_station* destination;
    int64_t time;
    int frames;
} playback;

static void check_frame(playback* self, const coopdsm_frame* frame)
{
    const coopdsm_findings* found = &frame->findings;
    const float snr_db = frame->receptions[0].snr_db[0];
    check_that(frame->receptions[0].state == COOPDSM_PACKET_INTACT && snr_db > 30 &&
                   !(found->transmit_correlation > 0.05f) && found->blanked == 0 &&
                   found->delay_spread == 0,
               "%s: frame %d has state %d, %g dB, correlation %g, %g blanked, spread %g",
               self->settings, self->frames, (int)frame->receptions[0].state, snr_db,
               found->transmit_correlation, found->blanked, found->delay_spread);
    self->frames++;
}

static void play_samples(playback* self, const coopdsm_complex* const* antennas, int count,
                         size_t samples)
{
    for (size_t done = 0; done < samples;) {
        const coopdsm_complex* rest[COOPDSM_MAX_NR];
        for (int antenna = 0; antenna < count; antenna++)
            rest[antenna] = antennas[antenna] + done;
        done += coopdsm_station_listen(self->destination, rest, samples - done);
        for (coopdsm_frame frame; coopdsm_station_next_frame(self->destination, &frame);)
            check_frame(self, &frame);
    }
    self->time += (int64_t)samples;
}

static void play_burst(playback* self, const coopdsm_burst* burst, int antennas)
{
    static const coopdsm_complex zeros[1024];
    const coopdsm_complex* silence[COOPDSM_MAX_NR];
    for (int antenna = 0; antenna < antennas; antenna++)
        silence[antenna] = zeros;
    while (self->time < burst->time)
        play_samples(self, silence, antennas,
                     MIN((size_t)(burst->time - self->time), COUNT_OF(zeros)));
    play_samples(self, burst->antennas, antennas, burst->samples);
}

static void check_link(const char* settings)
{
    coopdsm_scheme* scheme = scheme_of(settings);
    coopdsm_station* source = station_of(scheme, 0, 0, 1);
    playback self = {.settings = settings,
                     .destination = station_of(scheme, COOPDSM_DESTINATION, 0, 0)};
    for (int number = 1; number <= FRAMES; number++) {
        const coopdsm_packet packet = {.flags = number == FRAMES ? COOPDSM_PACKET_LAST : 0};
        check_ok(coopdsm_station_offer(source, &packet));
        for (coopdsm_burst burst; coopdsm_station_next_burst(source, &burst);)
            play_burst(&self, &burst, coopdsm_scheme_nt(scheme));
    }
    assert_int_equal(self.frames, FRAMES);
    coopdsm_station_destroy(source);
    coopdsm_station_destroy(self.destination);
    coopdsm_scheme_destroy(scheme);
}

TEST(every_burst_is_read_as_clean)
{
    check_link("scheme=gdmtc nt=2 nr=2");
    check_link("scheme=gdmtc nt=8 nr=8");
    check_link("scheme=uncoded nt=3 nr=3 constellation=16qam");
    check_link("scheme=uncoded nt=2 nr=2 constellation=16psk");
    check_link("scheme=uncoded modem=sm nt=4 nr=4 constellation=16qam");
    check_link("scheme=uncoded modem=single nt=1 nr=1");
}

RUN_TESTS(cmocka_unit_test(every_burst_is_read_as_clean))
