/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A station's time: the receiver counts samples, and the radio's clock may jump against it. */
#include "mac/station.h"

int64_t station_now(const coopdsm_station* station)
{
    return station->time_offset + burst_receiver_position(station->receiver);
}

int64_t station_heard_at(const coopdsm_station* station, double* fraction)
{
    const burst_lock* lock = &station_head(station)->lock;
    const double whole = round(lock->offset);
    if (fraction)
        *fraction = lock->offset - whole;
    return station->time_offset + lock->anchor + (int64_t)whole - RAMP_SAMPLES;
}

int64_t coopdsm_station_time(const coopdsm_station* station)
{
    return station->in_gap || !station->receiver ? station->resume_time : station_now(station);
}

void coopdsm_station_set_time(coopdsm_station* station, int64_t time)
{
    if (!station->receiver)
        return;
    /* Far beyond any clock, and leaves room to add to. */
    time = MAX(-INT64_MAX / 4, MIN(time, INT64_MAX / 4));
    if (burst_receiver_position(station->receiver) == 0) {
        station->time_offset = time;
    } else if (time != coopdsm_station_time(station)) {
        station->counts.gaps++;
        station->resume_time = time;
        station->in_gap = true;
    }
}

void coopdsm_station_set_earliest(coopdsm_station* station, int64_t time)
{
    station->earliest = time;
}

int64_t station_lag(const coopdsm_station* station)
{
    return MAX(station->earliest, station_now(station)) - station_now(station);
}

/* The rest of the round is left for the frames that cannot wait. */
bool station_is_pressed(const coopdsm_station* station)
{
    return station_lag(station) > station->timing.period / 4;
}

bool station_is_late(const coopdsm_station* station, int64_t time)
{
    return time < station->earliest || (station->receiver && time < coopdsm_station_time(station));
}
