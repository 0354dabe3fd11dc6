/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A relay answers each of the source's bursts in its own slot, timed from that burst. */
#include "mac/station.h"

typedef struct {
    coopdsm_relay* node;
    burst_slot slot;
    bool has_heard;
    burst_control last;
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

static int64_t own_slot(const coopdsm_station* station)
{
    return station_heard_at(station, NULL) + station_slot(station, station->node);
}

static void answer(coopdsm_station* station, float error_rate)
{
    burst_control control = station_head(station)->control;
    control.sender = station->node;
    control.error_rate = error_rate;
    station_send(station, own_slot(station), &control, NULL);
}

static void heard_head(coopdsm_station* station, const burst_control* control)
{
    relay_state* relay = station->state;
    if (control->sender != 0)
        return; /* its own burst, or another relay's */
    station->counts.heard++;
    const bool same_session = relay->has_heard && control->session == relay->last.session;
    station->counts.restarts += relay->has_heard && !same_session;
    if (control->kind == BURST_END) {
        station->counts.ends += !same_session || relay->last.kind != BURST_END;
        answer(station, 0);
    } else {
        burst_receiver_accept(station->receiver, &relay->slot);
    }
    relay->has_heard = true;
    relay->last = *control;
}

static void heard_payload(coopdsm_station* station)
{
    relay_state* relay = station->state;
    /* A relay that has fallen behind catches up only if it does not decode. */
    if (station_is_late(station, own_slot(station))) {
        station->counts.late++;
        return;
    }
    coopdsm_reception* reception =
        station_add_heard_frame(station, station_head(station)->control.sequence);
    if (coopdsm_relay_forward(relay->node, &relay->slot.observation, station->shaper->data,
                              reception) == COOPDSM_OK &&
        reception->forwarded)
        answer(station, reception->error_rate);
}

const station_role relay_role = {.state_size = sizeof(relay_state),
                                 .start = start,
                                 .release = release,
                                 .heard_head = heard_head,
                                 .heard_payload = heard_payload};
