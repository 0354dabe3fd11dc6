/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A thread for each station, as in a flowgraph: they share a scheme, and lock only for the air. */
#include "support/check.h"

#include <gr-coopdsm/air.h>

#include <pthread.h>
#include <time.h>

enum { NODES = 4, FRAMES = 12, ANTENNAS = 2 };
static pthread_mutex_t air_lock = PTHREAD_MUTEX_INITIALIZER;

typedef struct {
    coopdsm_air* air;
    coopdsm_station* station;
    int node;
    uint8_t offered;
    int intact;
    double snr_sum;
    coopdsm_complex samples[ANTENNAS][COOPDSM_AIR_STEP];
} worker;

static void pause_briefly(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 20000}, NULL);
}

static void send_bursts(worker* self)
{
    coopdsm_burst burst;
    while (coopdsm_station_next_burst(self->station, &burst))
        for (coopdsm_air_result result = COOPDSM_AIR_WAIT; result == COOPDSM_AIR_WAIT;) {
            pthread_mutex_lock(&air_lock);
            result = coopdsm_air_send(self->air, self->node, &burst);
            pthread_mutex_unlock(&air_lock);
            if (result == COOPDSM_AIR_WAIT)
                pause_briefly();
        }
}

static void listen_to_a_step(worker* self)
{
    coopdsm_complex* antennas[] = {self->samples[0], self->samples[1]};
    int64_t time;
    pthread_mutex_lock(&air_lock);
    const coopdsm_air_result result = coopdsm_air_receive(self->air, self->node, antennas, &time);
    pthread_mutex_unlock(&air_lock);
    if (result == COOPDSM_AIR_WAIT) {
        pause_briefly();
        return;
    }
    if (result == COOPDSM_AIR_ENDED)
        coopdsm_station_end_samples(self->station);
    else
        coopdsm_station_set_time(self->station, time);
    size_t done = result == COOPDSM_AIR_DONE ? 0 : COOPDSM_AIR_STEP;
    do {
        const coopdsm_complex* rest[] = {antennas[0] + done, antennas[1] + done};
        done += coopdsm_station_listen(self->station, rest, COOPDSM_AIR_STEP - done);
        if (self->node != COOPDSM_DESTINATION)
            send_bursts(self);
        for (coopdsm_frame frame; coopdsm_station_next_frame(self->station, &frame);) {
            const coopdsm_reception* reception = &frame.receptions[0];
            self->intact += reception->state == COOPDSM_PACKET_INTACT &&
                            reception->packet.payload[0] == frame.number;
            self->snr_sum += reception->snr_db[0] + (self->node < 0 ? reception->snr_db[2] : 0);
        }
    } while (done < COOPDSM_AIR_STEP);
}

static void* work(void* opaque)
{
    worker* self = opaque;
    while (!coopdsm_station_done(self->station)) {
        if (self->node != 0) {
            listen_to_a_step(self);
            continue;
        }
        const uint8_t number = self->offered++;
        const coopdsm_packet packet = {
            .payload = &number, .size = 1, .flags = number + 1 == FRAMES ? COOPDSM_PACKET_LAST : 0};
        coopdsm_station_offer(self->station, &packet);
        send_bursts(self);
    }
    pthread_mutex_lock(&air_lock);
    coopdsm_air_close_sender(self->air, self->node);
    coopdsm_air_close_receiver(self->air, self->node);
    pthread_mutex_unlock(&air_lock);
    return NULL;
}

/* Returns a sum of what the destination measured. */
static double run_link(const coopdsm_scheme* scheme, const coopdsm_settings* settings)
{
    static worker workers[NODES];
    const coopdsm_air_options radios = {.carrier_offset = 0.02, .clock_offset = 20, .delay = 9.5};
    coopdsm_air* air = NULL;
    check_ok(coopdsm_air_create(scheme, settings, &radios, &air));
    check_ok(coopdsm_air_set_snr(air, 15));
    for (int i = 0, node = COOPDSM_DESTINATION; i < NODES; i++, node++) {
        workers[i] = (worker){.air = air, .node = node};
        check_ok(coopdsm_station_create(scheme, node, NULL, &workers[i].station));
        if (node >= 0)
            check_ok(coopdsm_air_open_sender(air, node));
        if (node != 0)
            check_ok(coopdsm_air_open_receiver(air, node));
    }
    pthread_t threads[NODES];
    for (int i = 0; i < NODES; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, work, &workers[i]), 0);
    for (int i = 0; i < NODES; i++) {
        assert_int_equal(pthread_join(threads[i], NULL), 0);
        coopdsm_station_destroy(workers[i].station);
    }
    coopdsm_air_destroy(air);
    assert_int_equal(workers[0].intact, FRAMES);
    return workers[0].snr_sum;
}

TEST(the_outcome_does_not_depend_on_how_threads_take_turns)
{
    coopdsm_settings* settings = settings_of("scheme=gdmtc nt=2 nr=2 info-bits=512 relays=2");
    coopdsm_scheme* scheme = NULL;
    check_ok(coopdsm_scheme_create(settings, &scheme));
    const double first = run_link(scheme, settings);
    check_close(run_link(scheme, settings), first, 0);
    coopdsm_scheme_destroy(scheme);
    coopdsm_settings_destroy(settings);
}

RUN_TESTS(cmocka_unit_test(the_outcome_does_not_depend_on_how_threads_take_turns))
