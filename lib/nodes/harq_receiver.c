/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/harq_receiver.h"

#include <string.h>

/* For the samples and soft values of frames that have failed so far. */
enum { SOFT_BUFFER_BYTES = 32 << 20, LEAST_SOFT_FRAMES = 4 };

static size_t soft_values(const coopdsm_scheme* scheme, int part)
{
    return coopdsm_packet_codewords(scheme) * coopdsm_scheme_soft_values(scheme, part);
}

static size_t matrix_entries(const coopdsm_scheme* scheme)
{
    return (size_t)coopdsm_scheme_nr(scheme) * (size_t)coopdsm_scheme_nt(scheme);
}

static size_t channel_entries(const coopdsm_scheme* scheme, int part)
{
    return matrix_entries(scheme) *
           (coopdsm_scheme_is_coherent(scheme) ? coopdsm_packet_symbols(scheme, part) : 1);
}

static size_t frame_bytes(const coopdsm_scheme* scheme, int parts)
{
    size_t bytes = sizeof(held_frame);
    for (int part = 0; part < parts; part++)
        bytes += sizeof(coopdsm_complex) *
                     (coopdsm_packet_symbols(scheme, part) * (size_t)coopdsm_scheme_nr(scheme) +
                      channel_entries(scheme, part)) +
                 sizeof(float) * 2 * soft_values(scheme, part);
    return bytes;
}

static void init_part(const harq_receiver* self, arena* memory, held_part* held, int part)
{
    const coopdsm_scheme* scheme = self->receiver.scheme;
    for (int antenna = 0; antenna < coopdsm_scheme_nr(scheme); antenna++)
        held->antennas[antenna] =
            ARENA_NEW(memory, coopdsm_complex, coopdsm_packet_symbols(scheme, part));
    held->channel = ARENA_NEW(memory, coopdsm_complex, channel_entries(scheme, part));
    if (self->combines) {
        held->own = ARENA_NEW(memory, float, soft_values(scheme, part));
        held->others = ARENA_NEW(memory, float, soft_values(scheme, part));
    }
}

coopdsm_status harq_receiver_init(harq_receiver* self, arena* memory, const coopdsm_scheme* scheme,
                                  coopdsm_role role, size_t capacity)
{
    const bool combines = self->combines;
    self->frames = ARENA_NEW(memory, held_frame, capacity);
    TRY(frame_receiver_init(&self->receiver, memory, scheme, role));
    self->capacity = capacity;
    size_t longest = 0;
    for (int part = 0; part < self->receiver.slot_count; part++) {
        longest = MAX(longest, soft_values(scheme, part));
        self->latest[part] = combines ? ARENA_NEW(memory, float, soft_values(scheme, part)) : NULL;
        for (size_t i = 0; i < capacity; i++)
            init_part(self, memory, &self->frames[i].parts[part], part);
    }
    self->sum = combines ? ARENA_NEW(memory, float, longest) : NULL;
    TRY(arena_status(memory));
    return combines ? receiver_start_combining(self->receiver.receiver) : COOPDSM_OK;
}

coopdsm_status harq_receiver_init_combining(harq_receiver* self, arena* memory,
                                            const coopdsm_scheme* scheme, coopdsm_role role,
                                            size_t most)
{
    /* What a relay repeats is one more copy of the source's part. */
    scheme = scheme->forwarding == FORWARD_PARITY ? scheme : scheme->without_relay[0];
    const size_t bytes =
        frame_bytes(scheme, role == COOPDSM_ROLE_RELAY ? 1 : scheme_senders(scheme));
    self->combines = true;
    return harq_receiver_init(self, memory, scheme, role,
                              MIN(MAX(SOFT_BUFFER_BYTES / bytes, LEAST_SOFT_FRAMES), most));
}

void harq_receiver_release(harq_receiver* self)
{
    frame_receiver_release(&self->receiver);
}

void harq_forget_before(harq_receiver* self, uint64_t number)
{
    for (size_t i = 0; i < self->capacity; i++)
        self->frames[i].is_used &= self->frames[i].number >= number;
}

static held_frame* find(const harq_receiver* self, uint64_t number)
{
    for (size_t i = 0; i < self->capacity; i++)
        if (self->frames[i].is_used && self->frames[i].number == number)
            return &self->frames[i];
    return NULL;
}

/* The earliest frames hold up all others, so they are the last to be given up. */
static held_frame* make_room(const harq_receiver* self, uint64_t number)
{
    held_frame* chosen = self->frames;
    for (size_t i = 1; i < self->capacity && chosen->is_used; i++)
        if (!self->frames[i].is_used || self->frames[i].number > chosen->number)
            chosen = &self->frames[i];
    if (chosen->is_used && chosen->number < number)
        return NULL;
    chosen->is_used = true;
    chosen->number = number;
    for (int part = 0; part < COOPDSM_MAX_SENDERS; part++)
        chosen->parts[part].copies = 0;
    return chosen;
}

/* Returns whether the frame has come out. */
static bool decode(harq_receiver* self, const coopdsm_observation* slots, soft_history history,
                   coopdsm_reception* reception)
{
    int count = self->receiver.slot_count;
    while (count > 1 && !slots[count - 1].antennas)
        count--;
    self->receiver.history = history;
    frame_receiver_decode(&self->receiver, slots, count, reception);
    reception->source_alone = reception->state == COOPDSM_PACKET_INTACT && count == 1;
    return reception->state != COOPDSM_PACKET_LOST;
}

/* Returns whether the copy holds any signal. */
static bool measure(harq_receiver* self, int part, const coopdsm_observation* copy,
                    coopdsm_observation* measured, coopdsm_reception* reception)
{
    *reception = reception_of_nothing();
    slot_measure(&self->receiver.slots[part], copy, measured, &reception->snr_db[part]);
    return measured->antennas != NULL;
}

void harq_try(harq_receiver* self, int part, const coopdsm_observation* copy,
              coopdsm_reception* reception)
{
    coopdsm_observation slots[COOPDSM_MAX_SENDERS] = {0};
    if (measure(self, part, copy, &slots[part], reception))
        decode(self, slots, (soft_history){0}, reception);
}

static void add_values(const float* a, const float* b, size_t count, float* sum)
{
    for (size_t i = 0; i < count; i++)
        sum[i] = (a ? a[i] : 0) + b[i];
}

static const float* others_of(const held_part* held)
{
    return held->copies > 1 ? held->others : NULL;
}

/* What is held of the frame, with the strongest copy of each part as samples. */
static soft_history recall(const harq_receiver* self, const held_frame* frame,
                           coopdsm_observation* slots)
{
    soft_history history = {0};
    for (int part = 0; part < self->receiver.slot_count; part++) {
        const held_part* held = frame && frame->parts[part].copies ? &frame->parts[part] : NULL;
        slots[part] = held ? held->observation : (coopdsm_observation){0};
        history.earlier[part] = held ? others_of(held) : NULL;
        history.latest[part] = self->latest[part];
    }
    return history;
}

/*
 * A copy can mislead, if interference has made its soft values bold and wrong, and so can a relay
 * that has failed itself. Neither may keep a frame back that would come out without it.
 */
static bool decode_without_doubtful(harq_receiver* self, coopdsm_observation* slots, int part,
                                    const soft_history* history, coopdsm_reception* reception)
{
    bool has_doubtful = false;
    for (int other = 0; other < self->receiver.slot_count; other++) {
        has_doubtful |= history->earlier[other] != NULL;
        if (slots[other].antennas && slots[other].sender_error_rate != 0) {
            slots[other].antennas = NULL;
            has_doubtful = true;
        }
    }
    return has_doubtful && slots[part].antennas &&
           decode(self, slots, (soft_history){0}, reception);
}

static void keep_samples(const harq_receiver* self, held_part* held, int part,
                         const coopdsm_observation* copy, float snr_db)
{
    const coopdsm_scheme* scheme = self->receiver.scheme;
    for (int antenna = 0; antenna < coopdsm_scheme_nr(scheme); antenna++)
        memcpy(held->antennas[antenna], copy->antennas[antenna],
               coopdsm_packet_symbols(scheme, part) * sizeof(coopdsm_complex));
    held->observation = *copy;
    held->observation.antennas = (const coopdsm_complex* const*)held->antennas;
    if (copy->channel)
        held->observation.channel =
            memcpy(held->channel, copy->channel,
                   copy->channel_count * matrix_entries(scheme) * sizeof *held->channel);
    held->snr_db = snr_db;
}

static void keep_soft_values(const harq_receiver* self, held_frame* frame, int except)
{
    for (int part = 0; part < self->receiver.slot_count && self->combines; part++)
        if (frame->parts[part].copies && part != except)
            memcpy(frame->parts[part].own, self->latest[part],
                   soft_values(self->receiver.scheme, part) * sizeof(float));
}

/* Returns whether the new copy is the weaker, and has gone into the sum. */
static bool keep(const harq_receiver* self, held_frame* frame, int part,
                 const coopdsm_observation* copy, float snr_db)
{
    held_part* held = &frame->parts[part];
    const bool is_weaker = held->copies > 0 && snr_db < held->snr_db;
    if (held->copies > 0)
        add_values(others_of(held), is_weaker ? self->latest[part] : held->own,
                   soft_values(self->receiver.scheme, part), held->others);
    if (!is_weaker)
        keep_samples(self, held, part, copy, snr_db);
    held->copies++;
    keep_soft_values(self, frame, is_weaker ? part : -1);
    return is_weaker;
}

void harq_add(harq_receiver* self, uint64_t number, int part, const coopdsm_observation* copy,
              bool is_brief, coopdsm_reception* reception)
{
    coopdsm_observation measured;
    held_frame* frame = find(self, number);
    const held_part* held = frame && frame->parts[part].copies ? &frame->parts[part] : NULL;
    if (!measure(self, part, copy, &measured, reception) || (held && !self->combines))
        return;
    coopdsm_observation slots[COOPDSM_MAX_SENDERS] = {0};
    soft_history history = recall(self, frame, slots);
    slots[part] = measured;
    if (held) {
        add_values(others_of(held), held->own, soft_values(self->receiver.scheme, part), self->sum);
        history.earlier[part] = self->sum;
    }
    receiver_set_brief(self->receiver.receiver, is_brief);
    bool is_out = decode(self, slots, history, reception) ||
                  decode_without_doubtful(self, slots, part, &history, reception);
    frame = is_out || frame ? frame : make_room(self, number);
    /* A detector that iterates gets more out of the stronger copy, now that it has new priors. */
    if (!is_out && frame && keep(self, frame, part, &measured, reception->snr_db[part]) &&
        receiver_iterates(self->receiver.receiver)) {
        history = recall(self, frame, slots);
        is_out = decode(self, slots, history, reception);
        keep_soft_values(self, frame, -1);
    }
    receiver_set_brief(self->receiver.receiver, false);
    if (frame) {
        frame->is_used = !is_out;
        frame->was_brief = is_brief && receiver_iterates(self->receiver.receiver);
    }
}

bool harq_catch_up(harq_receiver* self, uint64_t number, coopdsm_reception* reception)
{
    held_frame* frame = find(self, number);
    if (!frame || !frame->was_brief)
        return false;
    frame->was_brief = false;
    *reception = reception_of_nothing();
    coopdsm_observation slots[COOPDSM_MAX_SENDERS] = {0};
    const soft_history history = recall(self, frame, slots);
    if (!decode(self, slots, history, reception))
        decode_without_doubtful(self, slots, 0, &history, reception);
    return true;
}
