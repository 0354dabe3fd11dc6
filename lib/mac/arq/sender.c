/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Only the base of an acknowledgement frees frames. What it says of later ones is believed until a
 * newer one says otherwise, so a destination that restarts loses none of those.
 */
#include "mac/arq/sender.h"

/* One outcome's weight in a running mean. The frames of a burst fail together, so it is small. */
static const float LEARNING = 1.0f / 64;
/* A relay that hears the destination well passes on what is at most three rounds old. */
enum { FRESH_AGE = 8 };

void arq_sender_start(arq_sender* self, const round_timing* timing, uint32_t session,
                      int64_t patience)
{
    *self = (arq_sender){
        .timing = timing, .session = session, .window = arq_window(timing), .patience = patience};
    for (int action = 0; action < ACTIONS; action++)
        self->successes[action] = 0.5f;
    for (int relay = 0; relay < COOPDSM_MAX_SENDERS; relay++)
        self->coverage[relay] = 1;
}

static void learn(float* mean, bool outcome)
{
    *mean += ((float)outcome - *mean) * LEARNING;
}

static void note_outcome(arq_sender* self, sent_frame* frame, bool has_arrived)
{
    if (frame->status == AWAITED && frame->was_missing)
        learn(&self->successes[frame->action], has_arrived);
    frame->status = has_arrived ? ACKNOWLEDGED : MISSING;
    frame->was_missing |= !has_arrived;
}

static void note_holding(arq_sender* self, sent_frame* frame, int relay, bool holds)
{
    const unsigned bit = 1u << relay;
    if (!((frame->holders | frame->lackers) & bit))
        learn(&self->coverage[relay], holds);
    frame->holders = (uint8_t)(holds ? frame->holders | bit : frame->holders & ~bit);
    frame->lackers = (uint8_t)(holds ? frame->lackers & ~bit : frame->lackers | bit);
}

/* A relay plans its answer when it hears the source's map, so it knows the rounds before. */
static void hear_of_relay(arq_sender* self, int64_t round, const arq_message* message,
                          sent_frame* frame, frame_state state)
{
    const bool was_asked = frame->status == AWAITED && frame->phase == 2 * round + 1 &&
                           action_relay(frame->action) == message->sender;
    if (state == FRAME_CARRIED || state == FRAME_HELD)
        note_holding(self, frame, message->sender, true);
    else if (state == FRAME_OTHER && (was_asked || message->reports) && frame->last_round < round)
        note_holding(self, frame, message->sender, false);
    if (was_asked && state != FRAME_CARRIED && state != FRAME_RECEIVED)
        frame->status = MISSING;
}

static void hear_of_frame(arq_sender* self, int64_t round, const arq_message* message,
                          sent_frame* frame, frame_state state)
{
    if (message->sender != ACKNOWLEDGER)
        hear_of_relay(self, round, message, frame, state);
    const int64_t horizon = horizon_of(message, round);
    if (state == FRAME_RECEIVED) {
        note_outcome(self, frame, true);
        frame->phase = MAX(frame->phase, horizon + 1);
    } else if (message->age != NO_AGE && frame->phase <= horizon) {
        note_outcome(self, frame, false);
    }
}

void arq_sender_hear(arq_sender* self, int64_t round, const arq_message* message)
{
    const bool has_news = message->kind == BURST_FRAME || message->kind == BURST_COPY;
    if (message->session != self->session || self->state != SENDING || !has_news)
        return;
    const int offset = base_offset(message, self->base);
    if (offset > (int64_t)(self->sent - self->base)) {
        self->state = SESSION_IN_USE;
        return;
    }
    if (message->sender == ACKNOWLEDGER) {
        self->unanswered = 0;
    } else if (message->age < FRESH_AGE) {
        self->messenger = message->sender;
        self->messenger_silence = 0;
    }
    self->incomplete |= message->incomplete;

    /* A burst that was being decoded at the horizon may have brought some of the frames. */
    if (offset > 0)
        arq_count_rounds(self,
                         message->age == NO_AGE ? round : (horizon_of(message, round) + 1) / 2);
    const int64_t first = (int64_t)self->base + offset;
    for (; (int64_t)self->base < first; self->base++) {
        note_outcome(self, arq_sent_frame(self, self->base), true);
        self->stalled = 0;
    }
    const int64_t end = MIN((int64_t)self->sent, first + (int64_t)message->known);
    for (int64_t number = (int64_t)self->base; number < end; number++)
        hear_of_frame(self, round, message, arq_sent_frame(self, (uint64_t)number),
                      message->states[number - first]);
    if (self->data_ended && self->base == self->offered)
        self->state = DELIVERED;
}
