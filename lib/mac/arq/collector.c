/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/arq/collector.h"

#include "base/numbers.h"

#include <string.h>

/* It goes on acknowledging for so many rounds after the last burst, in case it has missed others.
 */
enum { FLYWHEEL_ROUNDS = 2 };

void arq_collector_start(arq_collector* self, const round_timing* timing, int64_t patience)
{
    *self = (arq_collector){.window = arq_window(timing), .patience = patience};
    for (int i = 0; i < PAST_SESSIONS; i++)
        self->forgotten_at[i] = INT64_MIN;
}

static void close_session(arq_collector* self, bool has_ended)
{
    const uint64_t end = MAX(self->end, self->next) + self->offset;
    self->abandoned = (arq_delivery){.session = self->session,
                                     .number = self->reported,
                                     .count = end - self->reported,
                                     .is_lost = true};
    self->past[self->opened % PAST_SESSIONS] = self->session;
    self->forgotten_at[self->opened % PAST_SESSIONS] = self->last_heard + self->patience;
    self->ends += has_ended;
    self->failures += !has_ended;
    self->is_open = false;
}

void arq_collector_close(arq_collector* self)
{
    if (self->is_open)
        close_session(self, self->has_last && self->next > self->last);
}

void arq_collector_wait(arq_collector* self, int64_t round)
{
    if (round - self->last_heard > self->patience)
        arq_collector_close(self);
}

/* A session is remembered for as long as its bursts keep coming. */
static bool is_past(arq_collector* self, int64_t round, uint32_t session)
{
    for (int i = 0; i < PAST_SESSIONS; i++)
        if (self->past[i] == session && round <= self->forgotten_at[i]) {
            self->forgotten_at[i] = round + self->patience;
            return true;
        }
    return false;
}

static void open_session(arq_collector* self, const arq_message* message)
{
    arq_collector_close(self);
    self->opened++;
    self->is_open = true;
    self->session = message->session;
    self->next = self->end = message->base;
    self->offset = self->reported = 0;
    self->has_offset = self->has_last = false;
    self->incomplete = message->base != 0;
    memset(self->received, 0, sizeof self->received);
}

/* The source has freed frames that this destination never had, so an earlier one took them. */
static void skip_to(arq_collector* self, uint64_t first)
{
    for (uint64_t number = self->next; number < MIN(first, self->next + self->window); number++)
        self->received[number % self->window] = false;
    self->next = first;
    self->incomplete = true;
}

bool arq_collector_hear(arq_collector* self, int64_t round, const arq_message* message,
                        uint64_t* first)
{
    const bool is_last = message->kind == BURST_END || message->kind == BURST_ABORT;
    if (!self->is_open || message->session != self->session) {
        /* The end of a session that it has never heard of must not close the one that it has. */
        if (is_past(self, round, message->session) || (is_last && self->is_open))
            return false;
        open_session(self, message);
    }
    const int offset = base_offset(message, self->next);
    if (offset < -(int64_t)MIN(self->next, self->window))
        return false;
    self->last_heard = round;
    *first = (uint64_t)((int64_t)self->next + offset);
    if (offset > 0)
        skip_to(self, *first);
    for (size_t i = 0; i < MIN(message->known, self->window); i++)
        if (message->states[i] != FRAME_OTHER)
            self->end = MAX(self->end, *first + i + 1);
    if (message->kind == BURST_END)
        close_session(self, true);
    else if (is_last)
        arq_collector_close(self);
    return self->is_open;
}

bool arq_collector_wants(const arq_collector* self, uint64_t number)
{
    return self->is_open && number >= self->next && number < self->next + self->window &&
           !self->received[number % self->window];
}

bool arq_collector_take(arq_collector* self, uint64_t number, const coopdsm_packet* packet)
{
    if (packet) {
        const uint32_t offset = packet->sequence - (uint32_t)number;
        if (self->has_offset ? offset != (uint32_t)self->offset
                             : offset % (1u << ARQ_SEQUENCE_BITS) != 0)
            return false;
        self->has_offset = true;
        self->offset = offset;
        self->incomplete |= offset != 0;
        if (packet->flags & COOPDSM_PACKET_LAST) {
            self->has_last = true;
            self->last = number;
        }
    }
    self->received[number % self->window] = true;
    return true;
}

bool arq_collector_deliver(arq_collector* self, arq_delivery* delivery)
{
    if (self->abandoned.count > 0) {
        *delivery = self->abandoned;
        self->abandoned.count = 0;
        return true;
    }
    if (!self->is_open || !self->received[self->next % self->window])
        return false;
    const uint64_t skipped = self->next + self->offset - self->reported;
    *delivery = (arq_delivery){.session = self->session,
                               .number = self->reported,
                               .count = MAX(skipped, 1),
                               .is_lost = skipped > 0,
                               .own_number = self->next};
    self->reported += delivery->count;
    if (skipped == 0)
        self->received[self->next++ % self->window] = false;
    return true;
}

bool arq_collector_acknowledge(const arq_collector* self, int64_t round, int64_t horizon,
                               burst_control* control)
{
    if (!self->is_open || round - self->last_heard > FLYWHEEL_ROUNDS)
        return false;
    /* Frames may have come out and not yet been delivered. */
    uint64_t base = self->next;
    while (base < self->next + self->window && self->received[base % self->window])
        base++;
    arq_message message = {.sender = ACKNOWLEDGER,
                           .session = self->session,
                           .base = (uint32_t)base,
                           .age = age_of(horizon, round),
                           .incomplete = self->incomplete,
                           .known = MOST_WINDOW};
    for (uint64_t number = base; number < self->next + self->window; number++)
        message.states[number - base] =
            self->received[number % self->window] ? FRAME_RECEIVED : FRAME_OTHER;
    arq_message_write(&message, control);
    return true;
}
