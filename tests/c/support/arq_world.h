/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_C_SUPPORT_ARQ_WORLD_H
#define COOPDSM_TESTS_C_SUPPORT_ARQ_WORLD_H

/*
 * The three sides of ARQ with no radio between them, but a post that loses, damages, delays and
 * repeats bursts. Each burst goes through its control word and map. A frame is a tag of its session
 * and number, and every rule of the protocol is checked as it runs.
 */

#include "check.h"
#include "mac/arq/collector.h"
#include "mac/arq/helper.h"
#include "mac/arq/sender.h"

enum { WORLD_NODES = 5, LATE_BURSTS = 8, WORLD_PATIENCE = 100, MOST_SESSIONS = 64 };

typedef struct {
    burst_control control;
    uint64_t tags[MOST_ARQ_FRAMES];
} posted_burst;

typedef struct {
    double loss[WORLD_NODES][WORLD_NODES];    /* of a burst, by sender and receiver */
    double failure[WORLD_NODES][WORLD_NODES]; /* of a frame in one that arrives */
    double damage;
    double lateness;              /* that a burst comes up to 20 rounds late, instead or as well */
    double restarts[WORLD_NODES]; /* in a round */
    double pauses;                /* that no data comes in a round */
} world_faults;

typedef struct {
    uint64_t seed;
    round_timing timing;
    burst_format format;
    world_faults faults;
    int relays;
    uint64_t file_frames;
    int64_t round;

    arq_sender sender;
    arq_helper helpers[COOPDSM_MAX_SENDERS];
    uint64_t held[COOPDSM_MAX_SENDERS][MOST_WINDOW];
    arq_collector collector;
    uint64_t stored[MOST_WINDOW];
    struct {
        int64_t due; /* a round, or 0 if the place is free */
        int receiver;
        posted_burst burst;
    } late[LATE_BURSTS];

    int64_t busy[WORLD_NODES][2]; /* each node's time on the air in this round */
    int serving;
    /* By session: what this destination has accounted for, and whether any had the whole file. */
    uint64_t accounted[MOST_SESSIONS];
    bool has_gap[MOST_SESSIONS];
    bool arrived_whole[MOST_SESSIONS];
    uint64_t relay_bursts;
    uint64_t frames_sent[WORLD_NODES];
} arq_world;

static inline bool happens(arq_world* w, double chance)
{
    return draw_uniform(&w->seed) < chance;
}

static inline uint64_t tag_of(uint32_t session, uint64_t number)
{
    return (uint64_t)session << 32 | number;
}

static inline void world_start_source(arq_world* w, uint32_t session)
{
    arq_sender_start(&w->sender, &w->timing, session, WORLD_PATIENCE);
}

static inline void world_start_destination(arq_world* w)
{
    arq_collector_start(&w->collector, &w->timing, WORLD_PATIENCE);
    memset(w->accounted, 0, sizeof w->accounted);
    memset(w->has_gap, 0, sizeof w->has_gap);
}

static inline void world_start(arq_world* w, const coopdsm_scheme* scheme, int64_t guard,
                               uint64_t frames, uint64_t seed)
{
    memset(w, 0, sizeof *w);
    w->seed = seed;
    w->relays = coopdsm_scheme_relays(scheme);
    w->file_frames = frames;
    w->timing = round_timing_of(scheme, COOPDSM_PROTOCOL_ARQ, guard);
    round_format_start(&w->format, &w->timing, COOPDSM_PROTOCOL_ARQ, 0);
    world_start_source(w, 0);
    for (int relay = 1; relay <= w->relays; relay++)
        arq_helper_start(&w->helpers[relay], &w->timing, relay);
    world_start_destination(w);
}

static inline void world_deliver(arq_world* w)
{
    for (arq_delivery got; arq_collector_deliver(&w->collector, &got);) {
        /* A session that was given up and forgotten may be opened again, but never whole. */
        if (w->has_gap[got.session] && got.number == 0)
            w->accounted[got.session] = 0;
        check_that(got.number == w->accounted[got.session], "frame %d came in place of %d",
                   (int)got.number, (int)w->accounted[got.session]);
        check_that(got.is_lost || w->stored[got.own_number % w->collector.window] ==
                                      tag_of(got.session, got.number),
                   "frame %d has another's bytes", (int)got.number);
        w->accounted[got.session] += got.count;
        w->has_gap[got.session] |= got.is_lost;
        w->arrived_whole[got.session] |=
            !w->has_gap[got.session] && w->accounted[got.session] == w->file_frames;
    }
}

static inline void destination_hears(arq_world* w, const posted_burst* burst, const arq_message* m)
{
    uint64_t first;
    const uint64_t opened = w->collector.opened;
    const bool is_current = arq_collector_hear(&w->collector, w->round, m, &first);
    if (w->collector.opened != opened && w->accounted[m->session] > 0) {
        w->has_gap[m->session] = true;
        w->accounted[m->session] = 0;
    }
    world_deliver(w);
    for (size_t i = 0, index = 0; is_current && i < m->known; i++) {
        if (m->states[i] != FRAME_CARRIED)
            continue;
        const uint64_t tag = burst->tags[index++];
        const coopdsm_packet packet = {
            .sequence = (uint32_t)tag,
            .flags = (uint32_t)tag + 1 == w->file_frames ? COOPDSM_PACKET_LAST : 0};
        if (arq_collector_wants(&w->collector, first + i) &&
            !happens(w, w->faults.failure[m->sender][ACKNOWLEDGER]) &&
            arq_collector_take(&w->collector, first + i, &packet))
            w->stored[(first + i) % w->collector.window] = tag;
        world_deliver(w);
    }
}

static inline void note_air_time(arq_world* w, const burst_control* control, const arq_message* m)
{
    burst_layout layout;
    check_that(burst_layout_for(&w->format, control, &layout), "a burst is too long");
    int64_t* span = w->busy[control->sender];
    span[0] = round_offset(&w->timing, control, m);
    span[1] = span[0] + (int64_t)burst_layout_samples(&layout) + w->timing.gap;
    check_that(span[0] >= 0 && span[1] <= w->timing.period, "a burst lies outside its round");
    for (int other = 0; other < WORLD_NODES; other++)
        check_that(other == control->sender || span[1] <= w->busy[other][0] ||
                       span[0] >= w->busy[other][1],
                   "the bursts of %d and %d overlap", other, control->sender);
    w->frames_sent[control->sender] += (uint64_t)control->frames;
}

/* Returns whether the relay answers. */
static inline bool relay_hears_source(arq_world* w, int relay, const posted_burst* burst,
                                      const arq_message* m, bool is_timely, posted_burst* reply)
{
    arq_helper* helper = &w->helpers[relay];
    const int64_t first = arq_helper_hear_source(helper, m);
    arq_message answer;
    const bool answers = arq_helper_answer(helper, w->round, m, &answer, &reply->control);
    for (size_t i = 0, index = 0; answers && i < answer.known; i++) {
        const int64_t number = helper->base + (int64_t)i;
        if (answer.states[i] != FRAME_CARRIED)
            continue;
        const uint64_t tag = reply->tags[index++] =
            w->held[relay][arq_helper_place(helper, number)];
        check_that(tag >> 32 == m->session && (uint16_t)tag == (uint16_t)number,
                   "a relay sends a frame that it has not decoded");
        check_that(m->states[number - first] == FRAME_REQUESTED, "a relay sends unasked");
    }
    if (answers && is_timely) {
        note_air_time(w, &reply->control, &answer);
        check_that(w->busy[relay][0] >=
                       round_burst_samples(&w->timing, burst->control.words, 0, 0) +
                           w->timing.guard,
                   "a relay has less than the guard time");
        w->serving += reply->control.frames > 0;
        check_that(w->serving <= 1, "two relays answer with frames");
        w->relay_bursts++;
    }
    for (size_t i = 0, index = 0; i < m->known; i++) {
        const int64_t number = first + (int64_t)i;
        index += m->states[i] == FRAME_CARRIED;
        if (m->states[i] == FRAME_CARRIED && arq_helper_wants(helper, number) &&
            !happens(w, w->faults.failure[0][relay])) {
            helper->held[arq_helper_place(helper, number)] = true;
            w->held[relay][arq_helper_place(helper, number)] = burst->tags[index - 1];
        }
    }
    return answers;
}

/* Returns whether there is a reply. */
static inline bool world_hand_over(arq_world* w, int receiver, const posted_burst* burst,
                                   bool is_timely, posted_burst* reply)
{
    burst_control control = burst->control;
    uint64_t words[MOST_MAP_WORDS];
    map_to_words(&BURST_ARQ, &w->format.identity, &control, words);
    if (happens(w, w->faults.damage))
        words[0] ^= (uint64_t)1 << splitmix_below(&w->seed, WORD_BITS);
    memset(control.map, 0, sizeof control.map);
    if (!map_from_words(&BURST_ARQ, &w->format.identity, words, &control))
        return false;
    arq_message m;
    check_that(arq_message_read(&control, w->collector.window, &m), "a map cannot be read");
    if (receiver == ACKNOWLEDGER)
        destination_hears(w, burst, &m);
    else if (receiver == 0)
        arq_sender_hear(&w->sender, w->round, &m);
    else if (m.sender == ACKNOWLEDGER)
        arq_helper_hear_destination(&w->helpers[receiver], w->round, &m);
    else if (m.sender == 0)
        return relay_hears_source(w, receiver, burst, &m, is_timely, reply);
    return false;
}

static inline bool world_post(arq_world* w, int receiver, const posted_burst* burst,
                              posted_burst* reply)
{
    if (happens(w, w->faults.lateness)) {
        const size_t place = splitmix_below(&w->seed, LATE_BURSTS);
        w->late[place].due = w->round + 1 + (int64_t)splitmix_below(&w->seed, 20);
        w->late[place].receiver = receiver;
        w->late[place].burst = *burst;
    }
    return !happens(w, w->faults.loss[burst->control.sender][receiver]) &&
           world_hand_over(w, receiver, burst, true, reply);
}

static inline void world_restart_some(arq_world* w)
{
    const bool may_restart = w->sender.state == SENDING && w->sender.session + 1 < MOST_SESSIONS;
    if (happens(w, w->faults.restarts[0]) && may_restart)
        world_start_source(w, w->sender.session + 1);
    for (int relay = 1; relay <= w->relays; relay++)
        if (happens(w, w->faults.restarts[relay]))
            arq_helper_start(&w->helpers[relay], &w->timing, relay);
    if (happens(w, w->faults.restarts[ACKNOWLEDGER]))
        world_start_destination(w);
}

static inline bool source_sends(arq_world* w, posted_burst* burst)
{
    arq_sender* sender = &w->sender;
    const bool has_data = sender->offered == 0 || !happens(w, w->faults.pauses);
    while (has_data && !sender->data_ended && arq_sender_has_room(sender))
        sender->data_ended = ++sender->offered == w->file_frames;
    arq_message m;
    if (!arq_sender_plan(sender, w->round, &m, &burst->control))
        return false;
    check_that(sender->sent <= sender->base + sender->window, "the window has overflowed");
    for (size_t i = 0, index = 0; i < m.known; i++)
        if (m.states[i] == FRAME_CARRIED)
            burst->tags[index++] = tag_of(sender->session, sender->base + i);
    note_air_time(w, &burst->control, &m);
    return true;
}

static inline void world_round(arq_world* w)
{
    w->round++;
    memset(w->busy, 0, sizeof w->busy);
    w->serving = 0;
    world_restart_some(w);
    posted_burst burst, reply, none;
    for (int i = 0; i < LATE_BURSTS; i++)
        if (w->late[i].due == w->round)
            world_hand_over(w, w->late[i].receiver, &w->late[i].burst, false, &none);
    if (source_sends(w, &burst)) {
        world_post(w, ACKNOWLEDGER, &burst, &none);
        for (int relay = 1; relay <= w->relays; relay++)
            if (world_post(w, relay, &burst, &reply)) {
                world_post(w, ACKNOWLEDGER, &reply, &none);
                world_post(w, 0, &reply, &none);
            }
    }
    if (arq_collector_acknowledge(&w->collector, w->round, 2 * w->round, &burst.control)) {
        note_air_time(w, &burst.control, &(arq_message){0});
        for (int receiver = 0; receiver <= w->relays; receiver++)
            world_post(w, receiver, &burst, &none);
    }
    arq_collector_wait(&w->collector, w->round);
    world_deliver(w);
}

/* Runs until both ends have come to a verdict, and checks that the source's is true. */
static inline void world_run(arq_world* w, int64_t most_rounds)
{
    while (!arq_sender_has_finished(&w->sender) || w->collector.is_open) {
        check_that(w->round < most_rounds, "no verdict after %d rounds", (int)w->round);
        world_round(w);
    }
    if (w->sender.state == DELIVERED && !w->sender.incomplete)
        check_that(w->arrived_whole[w->sender.session],
                   "the source believes in a file that is lost");
}

#endif
