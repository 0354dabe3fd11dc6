/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The bursts, frames and notices that wait for a station's caller. */
#include "mac/station.h"
#include "nodes/packet.h"

#include <stdarg.h>
#include <stdio.h>

void station_send(coopdsm_station* station, int64_t time, const burst_control* control,
                  const burst_warp* warp)
{
    static const burst_warp none = {0};
    station->counts.late += station->has_burst; /* the caller never came for it */
    outgoing_burst* burst = &station->bursts[station->waiting];
    burst->time = time;
    burst->samples = burst_shape(station->shaper, control, warp ? warp : &none, burst->antennas);
    station->has_burst = true;
    int64_t* span = station->on_air[station->bursts_made++ % REMEMBERED_BURSTS];
    span[0] = time;
    span[1] = time + (int64_t)burst->samples;
}

coopdsm_frame frame_of_nothing(uint32_t session, uint64_t number)
{
    return (coopdsm_frame){.number = number,
                           .count = 1,
                           .session = session,
                           .receptions = {reception_of_nothing(), reception_of_nothing()},
                           .carriers = {NAN, NAN, NAN, NAN},
                           .findings = {NAN, NAN, NAN, NAN, NAN}};
}

coopdsm_frame* station_add_frame(coopdsm_station* station, uint32_t session, uint64_t number)
{
    coopdsm_frame* frame = &station->frames[station->frame_count++];
    *frame = frame_of_nothing(session, number);
    return frame;
}

coopdsm_reception* station_add_heard_frame(coopdsm_station* station, uint64_t number)
{
    const burst_head* head = station_head(station);
    coopdsm_frame* frame = station_add_frame(station, head->control.session, number);
    frame->carriers[0] = (float)head->lock.carrier;
    frame->copies[0] = 1;
    monitor_describe(head, &frame->findings);
    return &frame->receptions[0];
}

int coopdsm_station_next_frame(coopdsm_station* station, coopdsm_frame* frame)
{
    if (station->frame_count == 0)
        return 0;
    *frame = station->frames[station->frames_taken++];
    if (station->frames_taken == station->frame_count)
        station->frames_taken = station->frame_count = 0;
    return 1;
}

void station_notify(coopdsm_station* station, const char* format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): started on the line above */
    vsnprintf(station->notice, sizeof station->notice, format, arguments);
    va_end(arguments);
    station->has_notice = true;
}

void station_note_restart(coopdsm_station* station)
{
    station->counts.restarts++;
    station_notify(station, "the sender has restarted, and counts its frames from 0 again");
}

const char* coopdsm_station_notice(coopdsm_station* station)
{
    const bool fresh = station->has_notice;
    station->has_notice = false;
    return fresh ? station->notice : NULL;
}
