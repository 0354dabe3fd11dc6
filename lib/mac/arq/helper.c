/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/arq/helper.h"

#include "base/numbers.h"

void arq_helper_start(arq_helper* self, const round_timing* timing, int index)
{
    *self = (arq_helper){.index = index, .window = arq_window(timing)};
}

static int64_t move_to_base(arq_helper* self, const arq_message* message)
{
    const int64_t first = self->base + base_offset(message, (uint64_t)self->base);
    for (int64_t number = self->base; number < MIN(first, self->base + MOST_WINDOW); number++) {
        const size_t place = arq_helper_place(self, number);
        self->held[place] = self->received[place] = false;
    }
    self->base = MAX(self->base, first);
    return first;
}

/* A source whose base goes back has restarted, even if it was given the same session. */
bool arq_helper_is_new_transfer(const arq_helper* self, const arq_message* message)
{
    return !self->is_open || message->session != self->session ||
           base_offset(message, self->source_base) < 0;
}

int64_t arq_helper_hear_source(arq_helper* self, const arq_message* message)
{
    if (arq_helper_is_new_transfer(self, message))
        *self = (arq_helper){.index = self->index,
                             .window = self->window,
                             .session = message->session,
                             .base = message->base};
    self->is_open = message->kind == BURST_FRAME;
    self->source_base = message->base;
    return move_to_base(self, message);
}

void arq_helper_hear_destination(arq_helper* self, int64_t round, const arq_message* message)
{
    /* It cannot acknowledge what the source has not sent. */
    if (!self->is_open || message->session != self->session ||
        base_offset(message, self->source_base) > (int)self->window)
        return;
    const int64_t first = move_to_base(self, message);
    self->has_ack = message->age != NO_AGE;
    self->horizon = horizon_of(message, round);
    self->ack_end = first + (int64_t)message->known;
    self->incomplete |= message->incomplete;
    for (int64_t number = self->base;
         number < MIN(self->ack_end, self->base + (int64_t)self->window); number++)
        self->received[arq_helper_place(self, number)] =
            message->states[number - first] == FRAME_RECEIVED;
    /* After a whole map, the frames that have come into the window since were missing too. */
    if (message->known == MOST_WINDOW)
        self->ack_end = INT64_MAX;
}

bool arq_helper_wants(const arq_helper* self, int64_t number)
{
    return number >= self->base && number < self->base + (int64_t)self->window &&
           !self->received[arq_helper_place(self, number)] &&
           !self->held[arq_helper_place(self, number)];
}

/* Returns how many frames it is to carry. */
static int list_frames(const arq_helper* self, const arq_message* request, arq_message* answer)
{
    const size_t ahead = (size_t)-base_offset(request, (uint64_t)self->base);
    int carried = 0;
    for (size_t i = 0; i < self->window; i++) {
        const size_t place = arq_helper_place(self, self->base + (int64_t)i);
        const bool is_requested = request->server == self->index && ahead + i < request->known &&
                                  request->states[ahead + i] == FRAME_REQUESTED;
        const frame_state state = self->received[place] ? FRAME_RECEIVED
                                  : !self->held[place]  ? FRAME_OTHER
                                  : is_requested        ? FRAME_CARRIED
                                                        : FRAME_HELD;
        answer->states[i] = answer->reports || state == FRAME_CARRIED ? state : FRAME_OTHER;
        carried += state == FRAME_CARRIED;
    }
    return carried;
}

bool arq_helper_answer(const arq_helper* self, int64_t round, const arq_message* request,
                       arq_message* answer, burst_control* control)
{
    const bool serves = request->server == self->index;
    if (!serves && !(request->polled >> self->index & 1))
        return false;
    *answer = (arq_message){
        .kind = serves && request->wants_copy && self->is_open ? BURST_COPY : request->kind,
        .sender = self->index,
        .session = self->session,
        .base = (uint32_t)self->base,
        .later = __builtin_popcount(request->polled >> (serves ? 0 : self->index + 1)),
        .reports = self->is_open,
        .age = self->is_open && self->has_ack ? age_of(self->horizon, round) : NO_AGE,
        .incomplete = self->incomplete,
        .known = MOST_WINDOW};
    const int carried = self->is_open ? list_frames(self, request, answer) : 0;
    if (answer->age != NO_AGE && self->ack_end < INT64_MAX)
        answer->known = (size_t)MAX(self->ack_end - self->base, 0);
    arq_message_write(answer, control);

    /* Where the map cannot say all, the frames come first, unless the source hears nobody else. */
    if (control->frames < carried && !request->wants_ack) {
        answer->reports = false;
        answer->age = NO_AGE;
        answer->known = MOST_WINDOW;
        list_frames(self, request, answer);
        arq_message_write(answer, control);
    }
    return true;
}
