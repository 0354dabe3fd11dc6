/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Two users work in rounds: the first calls, the second answers, and both send at once. The second
 * takes on the first one's carrier and clock. The first measures the round trip and waits half of
 * it. A round whose answer the first user does not hear is repeated, and in the end sent alone.
 */
#include "mac/station.h"

#include <string.h>

enum { JOINT_SLOT = 2, PATIENCE = 16 /* calls */ };
/* Clocks that seem further apart than this were measured across a restart. */
static const double MAX_STRETCH = 2e-4;

typedef struct {
    coopdsm_user* node;
    burst_slot slot;
    coopdsm_packet packet; /* of this round */
    uint8_t* payload;
    bool has_round;
    burst_control round;
    uint64_t number;
    bool sent_last;

    /* The joint slot, once the other user has been heard. */
    bool joint_due;
    int64_t joint_time;
    burst_warp warp;
    float carrier;
    coopdsm_findings findings;

    bool has_called; /* the first user has sent a call, or the second has heard one */
    int64_t call_time;
    double call_fraction;
    uint32_t call_session;
    bool knows_stretch;
    bool partner_ended;
    bool told_of_guard;
    int unanswered;
    int ends_sent;
} user_state;

static coopdsm_status start(coopdsm_station* station)
{
    user_state* user = station->state;
    burst_slot_start(&user->slot, &station->memory, station->receiver, BURST_CALL, 0);
    user->payload = ARENA_NEW(&station->memory, uint8_t, coopdsm_packet_capacity(station->scheme));
    return coopdsm_user_create(station->scheme, station->node, &user->node);
}

static void release(coopdsm_station* station)
{
    coopdsm_user_destroy(((user_state*)station->state)->node);
}

static void begin_round(coopdsm_station* station, uint32_t session)
{
    user_state* user = station->state;
    user->packet = (coopdsm_packet){.flags = COOPDSM_PACKET_IDLE};
    if (station->has_packet) {
        user->packet = station->packet;
        user->packet.payload = memcpy(user->payload, station->payload, station->packet.size);
        user->sent_last = station->data_ended;
        station->has_packet = false;
    }
    user->packet.sequence = (uint32_t)user->number;
    user->round = (burst_control){.kind = user->sent_last ? BURST_LAST_CALL : BURST_CALL,
                                  .sender = station->node,
                                  .session = session,
                                  .sequence = sequence_of(user->number)};
    user->has_round = true;
}

/* Splits an instant into the whole sample that a burst is stamped with, and its warp's delay. */
static int64_t warp_to(user_state* user, double samples_after_call)
{
    const double whole = floor(samples_after_call);
    user->warp.delay = samples_after_call - whole;
    return user->call_time + (int64_t)whole;
}

static void send_call(coopdsm_station* station, int64_t time, const burst_warp* warp)
{
    user_state* user = station->state;
    if (coopdsm_packet_exchange_symbols(station->scheme) > 0)
        coopdsm_user_share(user->node, &user->packet, station->shaper->data[0]);
    station_send(station, time, &user->round, warp);
}

static void send_joint(coopdsm_station* station)
{
    user_state* user = station->state;
    user->joint_due = false;
    if (station_is_late(station, user->joint_time)) {
        station->counts.late++;
        return;
    }
    coopdsm_frame* frame = station_add_frame(station, user->round.session, user->number);
    frame->carriers[1 - station->node] = user->carrier;
    if (!isnan(user->carrier))
        frame->findings = user->findings;
    coopdsm_user_send(user->node, &user->packet, &user->slot.observation, station->shaper->data[0],
                      &frame->receptions[0]);
    burst_control control = user->round;
    control.kind = BURST_FRAME;
    control.error_rate = frame->receptions[0].error_rate;
    station_send(station, user->joint_time, &control, &user->warp);
    if (station->node == 0) {
        user->has_round = false;
        user->number++;
    }
}

/* Every other round still has a call, in case the second user comes back. */
static void go_alone(coopdsm_station* station)
{
    user_state* user = station->state;
    if (user->unanswered == PATIENCE)
        station_notify(station, "the other user does not answer, so this one sends alone");
    user->slot.observation = (coopdsm_observation){0};
    user->carrier = NAN;
    user->partner_ended = true;
    user->joint_time = warp_to(user, (double)station_slot(station, JOINT_SLOT));
    user->joint_due = true;
}

/* Calls keep to a grid, even after a stall, since the second user measures the clock by them. */
static void call_when_due(coopdsm_station* station)
{
    user_state* user = station->state;
    const int64_t period = (int64_t)coopdsm_station_period(station);
    const int64_t now = coopdsm_station_time(station);
    const int64_t soonest = MAX(now, station->earliest);
    const int64_t guard = station->options.guard;
    int64_t time = user->call_time + period;
    if (!user->has_called || time > soonest + 2 * period + guard)
        time = soonest + guard;
    else if (time < soonest)
        time += (soonest - time + period - 1) / period * period;
    if (user->has_called && time > now + guard)
        return;
    user->has_called = true;
    user->call_time = time;
    if (!user->has_round && user->sent_last && user->partner_ended) {
        const burst_control end = {.kind = BURST_END,
                                   .session = user->round.session,
                                   .sequence = sequence_of(user->number)};
        station_send(station, time, &end, NULL);
        station->finished = ++user->ends_sent == END_REPEATS;
        return;
    }
    if (!user->has_round)
        begin_round(station, station->options.session);
    station->counts.air_samples += (uint64_t)period;
    user->unanswered += user->unanswered < PATIENCE + 3 ? 1 : -1;
    if (user->unanswered >= PATIENCE && (user->unanswered - PATIENCE) % 2 == 0)
        go_alone(station);
    else
        send_call(station, time, NULL);
}

static void advance(coopdsm_station* station)
{
    user_state* user = station->state;
    if (station->in_gap || station->samples_ended)
        return;
    if (user->joint_due && user->joint_time <= station_now(station) + station->options.guard)
        send_joint(station);
    else if (station->node == 0 && !user->joint_due &&
             burst_receiver_is_searching(station->receiver))
        call_when_due(station);
}

static void heard_answer(coopdsm_station* station, int64_t time, double fraction)
{
    user_state* user = station->state;
    const burst_control* control = &station_head(station)->control;
    if (!user->has_round || !same_frame(control, &user->round))
        return;
    const double round_trip =
        (double)(time - user->call_time - station_slot(station, 1)) + fraction;
    if (fabs(round_trip) > 2 * SLOT_GAP) {
        if (!user->told_of_guard)
            station_notify(station,
                           "the other user answers %.0f samples from its slot; give both the same "
                           "guard time",
                           round_trip);
        user->told_of_guard = true;
        return;
    }
    user->unanswered = 0;
    user->partner_ended = control->kind == BURST_LAST_CALL;
    user->joint_time = warp_to(user, (double)station_slot(station, JOINT_SLOT) + round_trip / 2);
    user->joint_due = true;
}

static void measure_stretch(coopdsm_station* station, int64_t time, double fraction)
{
    user_state* user = station->state;
    const uint32_t session = station_head(station)->control.session;
    const double period = (double)coopdsm_station_period(station);
    const double interval = (double)(time - user->call_time) + fraction - user->call_fraction;
    const double stretch = interval / (fmax(round(interval / period), 1) * period) - 1;
    if (!user->has_called || session != user->call_session || fabs(stretch) > MAX_STRETCH) {
        user->knows_stretch = false;
    } else {
        user->warp.stretch += (stretch - user->warp.stretch) * (user->knows_stretch ? 0.25 : 1);
        user->knows_stretch = true;
    }
    station->counts.restarts += user->has_called && session != user->call_session;
    user->has_called = true;
    user->call_time = time;
    user->call_fraction = fraction;
    user->call_session = session;
}

/* A burst's time is measured in its head, but stretched from its first sample. */
static int64_t warp_to_slot(coopdsm_station* station, int slot)
{
    user_state* user = station->state;
    const double samples = (double)station_slot(station, slot);
    return warp_to(user,
                   user->call_fraction + samples + (samples - HEAD_SYMBOLS) * user->warp.stretch);
}

static void heard_call(coopdsm_station* station, int64_t time, double fraction)
{
    user_state* user = station->state;
    const burst_control* control = &station_head(station)->control;
    measure_stretch(station, time, fraction);
    if (!user->knows_stretch)
        return;
    if (!user->has_round || !same_frame(control, &user->round)) {
        const bool follows = user->has_round && control->session == user->round.session;
        user->number = follows
                           ? user->number + sequence_of(control->sequence - user->round.sequence)
                           : control->sequence;
        begin_round(station, control->session);
    }
    user->warp.carrier = station_head(station)->lock.carrier;
    send_call(station, warp_to_slot(station, 1), &user->warp);
    user->joint_time = warp_to_slot(station, JOINT_SLOT);
    user->joint_due = true;
}

static void heard_head(coopdsm_station* station, const burst_control* control)
{
    user_state* user = station->state;
    if (control->sender == station->node || control->kind == BURST_FRAME)
        return;
    station->counts.heard++;
    if (control->kind != BURST_END) {
        user->joint_due = false;
        burst_receiver_accept(station->receiver, &user->slot);
    } else if (user->sent_last) {
        station->counts.ends++;
        station->finished = true;
    }
}

static void heard_payload(coopdsm_station* station)
{
    user_state* user = station->state;
    user->carrier = (float)station_head(station)->lock.carrier;
    monitor_describe(station_head(station), &user->findings);
    double fraction;
    const int64_t time = station_heard_at(station, &fraction);
    if (station->node == 0)
        heard_answer(station, time, fraction);
    else
        heard_call(station, time, fraction);
}

const station_role user_role = {.state_size = sizeof(user_state),
                                .start = start,
                                .release = release,
                                .heard_head = heard_head,
                                .heard_payload = heard_payload,
                                .advance = advance};
