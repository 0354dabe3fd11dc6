/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A pipelined relay and destination behind a post that loses, damages, delays and repeats bursts.
 * The test shapes the source's bursts itself, so that it can begin at any frame.
 */
#include "mac/station.h"
#include "support/check.h"

enum { MOST_SAMPLES = 40000, ROUNDS = 24, FRAMES = 8, SESSIONS = ROUNDS + 1 };

typedef struct {
    size_t length; /* 0 for no burst */
    coopdsm_complex samples[MOST_SAMPLES];
} recorded_burst;

static const coopdsm_station_options OPTIONS = {.protocol = COOPDSM_PROTOCOL_PIPELINED};
static coopdsm_scheme* scheme;
static coopdsm_station *sender, *relay, *destination;
static coopdsm_source* source;
static recorded_burst sent, answers[2], late, heard;
static uint64_t seed;
static uint64_t accounted[SESSIONS], intact, helped;

static bool happens(double chance)
{
    return draw_uniform(&seed) < chance;
}

static void restart(coopdsm_station** station, int node)
{
    coopdsm_station_destroy(*station);
    check_ok(coopdsm_station_create(scheme, node, &OPTIONS, station));
    if (node == COOPDSM_DESTINATION)
        memset(accounted, 0, sizeof accounted);
}

static void shape(uint32_t session, uint64_t first, int frames)
{
    for (int i = 0; i < frames; i++) {
        const uint64_t tag[] = {session, first + (uint64_t)i};
        coopdsm_complex* antennas[1];
        burst_shaper_place(sender->shaper, i, coopdsm_packet_symbols(scheme, 0), antennas);
        const coopdsm_packet packet = {(const uint8_t*)tag, sizeof tag, (uint32_t)tag[1], 0, {0}};
        check_ok(coopdsm_source_send(source, &packet, antennas));
    }
    const burst_control control = {
        .session = session, .sequence = sequence_of(first), .frames = frames};
    sent.length = burst_shape(sender->shaper, &control, &(burst_warp){0},
                              (coopdsm_complex* const[]){sent.samples});
}

static void check_frame(const coopdsm_frame* frame)
{
    assert_int_equal(frame->number, accounted[frame->session]);
    accounted[frame->session] += frame->count;
    const coopdsm_reception* reception = &frame->receptions[0];
    if (reception->state != COOPDSM_PACKET_INTACT)
        return;
    const uint64_t tag[] = {frame->session, frame->number};
    assert_memory_equal(reception->packet.payload, tag, sizeof tag);
    intact++;
    helped += !reception->source_alone;
}

/* Plays a slot of this length, with the burst at its start unless that is NULL. */
static void play(coopdsm_station* station, const recorded_burst* burst, int64_t length,
                 double damage)
{
    const size_t count = MAX((size_t)length, burst ? burst->length + SLOT_GAP : 0);
    for (size_t i = 0; i < count; i++)
        heard.samples[i] =
            (burst && i < burst->length ? burst->samples[i] : 0) +
            (float)((int)(splitmix_next(&seed) >> 56) - 128) * 1e-4f * (i % 2 ? 1 : I);
    if (happens(damage))
        memset(heard.samples + splitmix_below(&seed, (uint32_t)count / 2), 0,
               count / 3 * sizeof *heard.samples);
    for (size_t done = 0, news = 1; done < count || news;) {
        done += coopdsm_station_listen(
            station, (const coopdsm_complex* const[]){heard.samples + done}, count - done);
        coopdsm_frame frame;
        for (news = 0; coopdsm_station_next_frame(station, &frame); news++)
            if (station == destination)
                check_frame(&frame);
        coopdsm_burst answer;
        if (coopdsm_station_next_burst(station, &answer)) {
            answers[1].length = answer.samples;
            memcpy(answers[1].samples, answer.antennas[0], answer.samples * sizeof *heard.samples);
        }
    }
}

static void post(const recorded_burst* burst, int64_t length, double faults)
{
    play(destination, happens(faults) ? NULL : burst, length, faults);
    if (happens(faults))
        play(destination, &late, 0, 0);
    if (happens(faults))
        late = *burst;
}

static void run_round(double loss, double faults)
{
    const round_timing* timing = &sender->timing;
    answers[0] = answers[1];
    answers[1].length = 0;
    play(relay, happens(faults) ? NULL : &sent, timing->period, faults);
    post(happens(loss) ? &(recorded_burst){0} : &sent, timing->slots[1], faults);
    post(&answers[0], timing->period - timing->slots[1], faults);
}

static void end_data(uint32_t session, uint64_t count)
{
    shape(session, count, 0);
    for (int i = 0; i < END_REPEATS; i++)
        run_round(0, 0);
    assert_int_equal(accounted[session], count);
    assert_true(coopdsm_station_counters(destination)->ends > 0);
}

static void start(uint64_t chosen_seed)
{
    seed = chosen_seed;
    if (!scheme) {
        scheme = scheme_of("modem=single nr=1 constellation=qpsk interleaver=random");
        check_ok(coopdsm_source_create(scheme, &source));
    }
    restart(&sender, 0);
    restart(&relay, 1);
    restart(&destination, COOPDSM_DESTINATION);
    assert_true(sender->timing.frames == FRAMES && sender->timing.period < MOST_SAMPLES);
    answers[1].length = late.length = intact = helped = 0;
}

TEST(the_relay_makes_up_for_any_missed_burst_across_the_wrap_of_the_numbers)
{
    start(1);
    const uint64_t first = ((uint64_t)1 << SEQUENCE_BITS) - 50;
    uint64_t next = first;
    for (int round = 0; round < ROUNDS; round++) {
        const int frames = 1 + (int)splitmix_below(&seed, FRAMES);
        shape(0, next, frames);
        next += (uint64_t)frames;
        run_round(round > 0 ? 0.5 : 0, 0);
    }
    end_data(0, next);
    assert_true(intact == next - first && helped > intact / 4);
}

TEST(every_frame_is_accounted_for_once_and_in_order_whatever_happens)
{
    uint64_t offered = 0;
    uint64_t arrived = 0;
    for (uint64_t trial = 0; trial < 6; trial++) {
        start(10 + trial);
        uint32_t session = 0;
        uint64_t next = trial % 2 ? ((uint64_t)3 << SEQUENCE_BITS) - 60 : 0;
        for (int round = 0; round < ROUNDS; round++) {
            if (round > 2 && happens(0.04)) {
                session++;
                next = 0;
            }
            if (happens(0.04))
                restart(&relay, 1);
            if (round < ROUNDS / 2 && happens(0.06))
                restart(&destination, COOPDSM_DESTINATION);
            const int frames = happens(0.7) ? FRAMES : 1 + (int)splitmix_below(&seed, FRAMES);
            shape(session, next, frames);
            next += (uint64_t)frames;
            offered += (uint64_t)frames;
            run_round(0, 0.15);
        }
        end_data(session, next);
        arrived += intact;
    }
    assert_true(arrived > offered * 3 / 4);
}

RUN_TESTS(cmocka_unit_test(the_relay_makes_up_for_any_missed_burst_across_the_wrap_of_the_numbers),
          cmocka_unit_test(every_frame_is_accounted_for_once_and_in_order_whatever_happens))
