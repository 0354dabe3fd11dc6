/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A relay decodes a burst while the next is on the air, and answers it in the round after. */
#include "mac/pipelined/error_map.h"
#include "mac/station.h"

typedef struct {
    coopdsm_relay* node;
    burst_slot slot;
    bool has_heard;
    burst_control heard;
    int64_t time; /* of its answer */
    bool is_decoding;
    int decoded;
    frame_list answer;
} relay_state;

static coopdsm_status start(coopdsm_station* station)
{
    relay_state* relay = station->state;
    burst_slot_start(&relay->slot, &station->memory, station->receiver, BURST_FRAME, 0);
    return coopdsm_relay_create(station->scheme, station->node, &relay->node);
}

static void release(coopdsm_station* station)
{
    coopdsm_relay_destroy(((relay_state*)station->state)->node);
}

static void send_answer(coopdsm_station* station)
{
    const relay_state* relay = station->state;
    burst_control control = relay->heard;
    control.sender = station->node;
    error_map_write(&relay->answer, &control);
    station_send(station, relay->time, &control, NULL);
}

static void heard_head(coopdsm_station* station, const burst_control* control)
{
    relay_state* relay = station->state;
    const round_timing* timing = &station->timing;
    if (control->sender != 0 || control->frames > timing->frames)
        return;
    station->counts.heard++;
    const bool same_session = relay->has_heard && control->session == relay->heard.session;
    station->counts.restarts += relay->has_heard && !same_session;
    station->counts.ends += control->frames == 0 && (!same_session || relay->heard.frames > 0);
    relay->has_heard = true;
    relay->heard = *control;
    relay->time = station_heard_at(station, NULL) + timing->period + timing->slots[station->node];
    relay->decoded = relay->answer.count = 0;
    if (control->frames == 0)
        send_answer(station);
    else
        burst_receiver_accept(station->receiver, &relay->slot);
}

static void heard_payload(coopdsm_station* station)
{
    ((relay_state*)station->state)->is_decoding = true;
}

static void decode_frame(coopdsm_station* station)
{
    relay_state* relay = station->state;
    frame_list* answer = &relay->answer;
    const int index = relay->decoded++;
    burst_frame frame;
    burst_slot_frame(&relay->slot, index, &frame);
    coopdsm_complex* antennas[COOPDSM_MAX_NT];
    burst_shaper_place(station->shaper, answer->count,
                       coopdsm_packet_symbols(station->scheme, station->node), antennas);
    coopdsm_reception* reception =
        station_add_heard_frame(station, sequence_of(relay->heard.sequence + (uint32_t)index));
    if (coopdsm_relay_forward(relay->node, &frame.observation, antennas, reception) != COOPDSM_OK ||
        !reception->forwarded)
        return;
    answer->offsets[answer->count] = index;
    answer->error_rates[answer->count++] = reception->error_rate;
}

/* A relay that runs out of time sends the frames that it has, and so catches up. */
static bool work(coopdsm_station* station)
{
    relay_state* relay = station->state;
    if (!relay->is_decoding)
        return false;
    const bool is_out_of_time = station->earliest > relay->time - station->timing.guard;
    if (!is_out_of_time)
        decode_frame(station);
    relay->is_decoding = !is_out_of_time && relay->decoded < relay->heard.frames;
    if (!relay->is_decoding && relay->answer.count > 0)
        send_answer(station);
    else
        station->counts.late += is_out_of_time;
    return true;
}

const station_role pipelined_relay_role = {.state_size = sizeof(relay_state),
                                           .start = start,
                                           .release = release,
                                           .heard_head = heard_head,
                                           .heard_payload = heard_payload,
                                           .work = work};
