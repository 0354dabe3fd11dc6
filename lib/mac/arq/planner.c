/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Plans a round: first the missing frames, the earliest first, and then new ones.
 *
 * A missing frame is sent in the way that promises the most for its air time: the chance that it
 * succeeds, as learnt from other frames, over its length. Each try that has failed for this frame
 * halves that chance, so the ways take turns, and no bad estimate can starve a frame. At the start
 * a relay's parity wins, since it is new to the destination and short.
 */
#include "mac/arq/sender.h"

#include "schemes/scheme.h"

#include <string.h>

enum {
    /* An acknowledgement comes after the next burst is planned, so two are always due. */
    BURSTS_IN_FLIGHT = 2,
    MESSENGER_PATIENCE = 4,
    /* An idle source sends this many bursts within the time after which it would be given up. */
    SIGNS_OF_LIFE = 16,
    MOST_TRIES = 32,
};
/* The part of what was learnt that a round forgets, so that a link that has mended is tried again.
 */
static const float FORGETTING = 1.0f / 64;

typedef struct {
    arq_message* message;
    round_load load;
    int action; /* of the serving relay, or 0 while there is none */
} round_plan;

static int action_count(const arq_sender* self)
{
    /* A relay that repeats has no parity of its own, and its part is the copy already. */
    const coopdsm_scheme* scheme = self->timing->scheme;
    return scheme->forwarding == FORWARD_PARITY ? 1 + 2 * scheme->relays : 2;
}

static float promise_of(const arq_sender* self, const sent_frame* frame, int action)
{
    const int relay = action_relay(action);
    float chance = self->successes[action];
    if (relay > 0 && !(frame->holders >> relay & 1))
        chance *= frame->lackers >> relay & 1 ? 0 : self->coverage[relay];
    const size_t symbols = coopdsm_packet_symbols(self->timing->scheme, action_part(action));
    return ldexpf(chance / (float)symbols, -frame->tries[action]);
}

static int best_action(const arq_sender* self, const sent_frame* frame)
{
    int best = 0;
    for (int action = 1; action < action_count(self); action++)
        if (promise_of(self, frame, action) > promise_of(self, frame, best))
            best = action;
    return best;
}

/* One relay serves in a round: the best for the earliest frame that wants any. */
static void add_repeat(arq_sender* self, round_plan* plan, uint64_t number)
{
    const sent_frame* frame = arq_sent_frame(self, number);
    int action = best_action(self, frame);
    if (action > 0 && plan->action > 0) {
        action = plan->action;
        if (promise_of(self, frame, action) < promise_of(self, frame, 0))
            return; /* its own relay will have a turn */
    }
    round_load load = plan->load;
    const unsigned polled = plan->message->polled & ~(1u << action_relay(action));
    load.reports = __builtin_popcount(polled);
    load.carried += action == 0;
    load.requested += action > 0;
    load.part = action > 0 ? action_part(action) : load.part;
    if (!round_holds(self->timing, &load))
        return;
    plan->load = load;
    plan->action = MAX(plan->action, action);
    plan->message->polled = polled;
    plan->message->states[number - self->base] = action > 0 ? FRAME_REQUESTED : FRAME_CARRIED;
}

/* With no new frames to send, those that have failed before are not left to wait for a verdict. */
static void add_repeats(arq_sender* self, round_plan* plan)
{
    for (uint64_t number = self->base; number < self->sent; number++)
        if (arq_sent_frame(self, number)->status == MISSING)
            add_repeat(self, plan, number);
    for (uint64_t number = self->base; number < self->sent && self->sent == self->offered; number++)
        if (arq_sent_frame(self, number)->status == AWAITED &&
            arq_sent_frame(self, number)->was_missing)
            add_repeat(self, plan, number);
}

/* The map is written with all that might fit, since its own length decides how many do. */
static void add_new_frames(arq_sender* self, round_plan* plan, burst_control* control)
{
    arq_message* message = plan->message;
    uint8_t* states = message->states + (self->sent - self->base);
    int count = (int)MIN(self->offered - self->sent, (uint64_t)self->timing->frames);
    for (int i = 0; i < count; i++)
        states[i] = FRAME_CARRIED;
    arq_message_write(message, control);
    round_load load = plan->load;
    load.words = control->words;
    for (load.carried += count; count > 0 && !round_holds(self->timing, &load); load.carried--)
        states[--count] = FRAME_OTHER;
    arq_message_write(message, control);
}

static void note_sent(arq_sender* self, int64_t round, const round_plan* plan)
{
    const arq_message* message = plan->message;
    for (size_t i = 0; i < MIN(message->known, self->window); i++) {
        if (message->states[i] == FRAME_OTHER)
            continue;
        sent_frame* frame = arq_sent_frame(self, self->base + i);
        if (self->base == self->sent)
            self->counted_to = round - 1;
        self->last_used = round;
        if (self->base + i == self->sent) {
            *frame = (sent_frame){0};
            self->sent++;
        }
        frame->status = AWAITED;
        frame->action = message->states[i] == FRAME_REQUESTED ? plan->action : 0;
        frame->phase = 2 * round + (frame->action > 0);
        if (frame->action == 0) {
            frame->last_round = round;
            frame->lackers = 0;
        }
        if (++frame->tries[frame->action] == MOST_TRIES)
            memset(frame->tries, 0, sizeof frame->tries);
    }
}

static unsigned all_relays(const arq_sender* self)
{
    return (2u << coopdsm_scheme_relays(self->timing->scheme)) - 2;
}

/* A source that does not hear the destination asks the relay that last did, or else all of them. */
static void ask_for_acknowledgements(arq_sender* self, arq_message* message)
{
    message->wants_ack = self->unanswered >= BURSTS_IN_FLIGHT;
    if (message->wants_ack)
        message->polled = self->messenger > 0 && self->messenger_silence < MESSENGER_PATIENCE
                              ? 1u << self->messenger
                              : all_relays(self);
    self->unanswered = MIN(self->unanswered + 1, BURSTS_IN_FLIGHT);
    self->messenger_silence = MIN(self->messenger_silence + 1, MESSENGER_PATIENCE);
}

static void forget_a_little(arq_sender* self)
{
    for (int action = 0; action < ACTIONS; action++)
        self->successes[action] += (0.5f - self->successes[action]) * FORGETTING;
    for (int relay = 0; relay < COOPDSM_MAX_SENDERS; relay++)
        self->coverage[relay] += (1 - self->coverage[relay]) * FORGETTING;
}

static void plan_frames(arq_sender* self, int64_t round, arq_message* message,
                        burst_control* control)
{
    ask_for_acknowledgements(self, message);
    round_plan plan = {
        .message = message,
        .load = {.words = MOST_MAP_WORDS, .reports = __builtin_popcount(message->polled)}};
    add_repeats(self, &plan);
    message->server = action_relay(plan.action);
    message->wants_copy = plan.action > 0 && action_part(plan.action) == 0;
    add_new_frames(self, &plan, control);
    note_sent(self, round, &plan);
    self->has_used_relays |= message->server > 0 || message->polled != 0;
    forget_a_little(self);
}

bool arq_sender_plan(arq_sender* self, int64_t round, arq_message* message, burst_control* control)
{
    const bool is_idle = self->state == SENDING && self->base == self->offered;
    if (arq_sender_has_finished(self) ||
        (is_idle && ++self->silent < self->patience / SIGNS_OF_LIFE))
        return false;
    self->silent = 0;
    if (self->state == SENDING && !is_idle && ++self->stalled > self->patience)
        self->state = TIMED_OUT;
    *message =
        (arq_message){.session = self->session, .base = (uint32_t)self->base, .known = MOST_WINDOW};
    if (self->state == SENDING) {
        plan_frames(self, round, message, control);
        return true;
    }
    if (self->state != DELIVERED)
        arq_count_rounds(self, round);
    message->kind = self->state == DELIVERED ? BURST_END : BURST_ABORT;
    message->polled = self->has_used_relays ? all_relays(self) : 0;
    self->ends_sent++;
    arq_message_write(message, control);
    return true;
}
