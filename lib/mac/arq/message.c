/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Losses come a burst at a time, so the states are coded as runs. A run is its state and then its
 * length n in Elias's gamma code: as many zeros as n has bits after its first, and then n.
 */
#include "mac/arq/message.h"

#include "base/bits.h"
#include "base/numbers.h"

enum { WINDOW_ROUNDS = 16, STATE_BITS = 2, MOST_LENGTH_BITS = 11 };

_Static_assert(MOST_WINDOW < 1 << MOST_LENGTH_BITS, "one run can fill the window");
_Static_assert(ARQ_SEQUENCE_BITS == 16, "base_offset counts in 16 bits");

/* A relayed frame takes six rounds to be acknowledged, and each further try takes three or four. */
size_t arq_window(const round_timing* timing)
{
    size_t window = WINDOW_ROUNDS;
    while (window < MOST_WINDOW && window < WINDOW_ROUNDS * (size_t)timing->frames)
        window *= 2;
    return window;
}

/* A place in a map that is either read or written, so that one function lists its fields. */
typedef struct {
    const uint8_t* from;
    uint8_t* to;
    size_t size;
    size_t at;
} map_cursor;

static uint32_t pass(map_cursor* map, int width, uint32_t value)
{
    if (map->to)
        bits_write(map->to, map->size, map->at, width, value);
    else
        value = bits_read(map->from, map->size, map->at, width);
    map->at += (size_t)width;
    return value;
}

static void pass_fields(map_cursor* map, arq_message* message)
{
    if (message->sender == 0) {
        message->server = (int)pass(map, 2, (uint32_t)message->server);
        message->wants_copy = pass(map, 1, message->wants_copy);
        message->polled = pass(map, 3, message->polled >> 1) << 1;
        message->wants_ack = pass(map, 1, message->wants_ack);
        return;
    }
    if (message->sender != ACKNOWLEDGER) {
        message->later = (int)pass(map, 2, (uint32_t)message->later);
        message->reports = pass(map, 1, message->reports);
    }
    message->age = (int)pass(map, 5, (uint32_t)message->age);
    message->incomplete = pass(map, 1, message->incomplete);
}

/* The destination has only two states, which take turns from a missing frame on. */
static int state_bits(const arq_message* message)
{
    return message->sender == ACKNOWLEDGER ? 0 : STATE_BITS;
}

/* Returns how many states fit. */
static size_t write_runs(map_cursor* map, const arq_message* message, size_t count)
{
    size_t done = 0;
    for (uint32_t length; done < count; done += length) {
        const uint8_t state = message->states[done];
        for (length = 1; done + length < count && message->states[done + length] == state;)
            length++;
        const int width = 2 * (31 - __builtin_clz(length)) + 1;
        if (map->at + (size_t)(state_bits(message) + width) > map->size)
            break;
        pass(map, state_bits(message), state);
        pass(map, width, length);
    }
    return done;
}

static int count_carried(const arq_message* message)
{
    int count = 0;
    for (size_t i = 0; i < message->known; i++)
        count += message->states[i] == FRAME_CARRIED;
    return count;
}

void arq_message_write(arq_message* message, burst_control* control)
{
    *control = (burst_control){.kind = message->kind,
                               .sender = message->sender,
                               .session = message->session,
                               .sequence = message->base % (1u << ARQ_SEQUENCE_BITS)};
    map_cursor map = {.to = control->map, .size = MOST_MAP_BITS, .at = 1};
    pass_fields(&map, message);
    /* The first bit says that all further frames are in the first state, up to the window's end. */
    size_t count = message->known;
    const bool covers_all = count == MOST_WINDOW;
    while (covers_all && count > 0 && message->states[count - 1] == FRAME_OTHER)
        count--;
    const size_t written = write_runs(&map, message, count);
    control->map[0] = covers_all && written == count;
    message->known = control->map[0] ? MOST_WINDOW : written;
    control->words = words_for((int)map.at);
    control->frames = count_carried(message);
}

/* 0 at the end of the runs, where the map is filled with zeros. */
static uint32_t read_length(map_cursor* map)
{
    for (int zeros = 0; zeros < MOST_LENGTH_BITS; zeros++)
        if (pass(map, 1, 0))
            return 1u << zeros | pass(map, zeros, 0);
    return 0;
}

bool arq_message_read(const burst_control* control, size_t window, arq_message* message)
{
    *message = (arq_message){.kind = control->kind,
                             .sender = control->sender,
                             .session = control->session,
                             .base = control->sequence};
    map_cursor map = {.from = control->map, .size = (size_t)map_bits(control->words), .at = 1};
    pass_fields(&map, message);
    for (uint32_t turn = FRAME_OTHER;; turn ^= FRAME_RECEIVED) {
        const uint32_t state = state_bits(message) ? pass(&map, STATE_BITS, 0) : turn;
        const uint32_t length = read_length(&map);
        if (length == 0)
            break;
        if (message->known + length > (state == FRAME_OTHER ? MOST_WINDOW : window))
            return false;
        memset(message->states + message->known, (int)state, length);
        message->known += length;
    }
    if (control->words > 0 && control->map[0])
        message->known = MOST_WINDOW;
    return control->words > 0 && count_carried(message) == control->frames;
}
