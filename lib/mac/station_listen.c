/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Feeds a station's receiver, bridges gaps in the samples, and tells the role what was heard. */
#include "mac/station.h"

void coopdsm_station_end_samples(coopdsm_station* station)
{
    station->samples_ended = true;
}

static void heard_stranger(coopdsm_station* station)
{
    const burst_identity* theirs = burst_receiver_stranger(station->receiver);
    const burst_identity* ours = &station->format.identity;
    if (theirs->link != ours->link) {
        station->counts.foreign++;
        if (!station->told_of_foreign)
            station_notify(station, "link %u is on this channel too; this node is on link %u",
                           theirs->link, ours->link);
        station->told_of_foreign = true;
        return;
    }
    station->counts.mismatched++;
    if (burst_identities_match(theirs, &station->last_mismatch))
        return;
    station->last_mismatch = *theirs;
    if (theirs->version < BURST_VERSION_1.number || theirs->version > BURST_ARQ.number)
        station_notify(station,
                       "a node sends version %u of the burst format, and this release reads up to "
                       "version %u; update gr-coopdsm",
                       theirs->version, BURST_ARQ.number);
    else if (identity_protocol(theirs) != identity_protocol(ours))
        station_notify(station,
                       "a node uses the protocol %s, and this node %s; give every node the same",
                       coopdsm_protocol_name(identity_protocol(theirs)),
                       coopdsm_protocol_name(identity_protocol(ours)));
    else if (theirs->length != ours->length)
        station_notify(station,
                       "a node has different settings: its frames hold %u bits, and this node's %u",
                       theirs->length, ours->length);
    else if (identities_differ_in_timing_alone(theirs, ours))
        station_notify(station, "a node has different settings: compare the guard time and the "
                                "number of relays");
    else
        station_notify(station, "a node has different settings: compare scheme, modem, nt, "
                                "constellation, interleaver and relays");
}

static int first_sender(const coopdsm_station* station)
{
    return station->node == 0 ? 1 : 0;
}

static int antenna_count(const coopdsm_station* station)
{
    return coopdsm_protocol_inputs(station->scheme, station->options.protocol, station->node);
}

static void note_burst(coopdsm_station* station, const burst_head* head)
{
    if (head)
        monitor_burst(&station->monitor, head, antenna_count(station),
                      head->control.sender == first_sender(station));
}

/* Its own bursts overload its receiver, which says nothing about the band. */
static bool hears_itself(const coopdsm_station* station)
{
    const int64_t now = station_now(station);
    for (size_t i = 0; i < MIN(station->bursts_made, REMEMBERED_BURSTS); i++)
        if (now + RECEIVER_BLOCK > station->on_air[i][0] && now - SLOT_GAP < station->on_air[i][1])
            return true;
    return false;
}

static size_t take_samples(coopdsm_station* station, const coopdsm_complex* const* antennas,
                           size_t offset, size_t count)
{
    const bool is_measured = !hears_itself(station);
    count = burst_receiver_take(station->receiver, antennas, offset, count);
    if (is_measured)
        monitor_samples(&station->monitor, antennas, antenna_count(station), offset, count);
    return count;
}

void coopdsm_station_survey(const coopdsm_station* station, coopdsm_survey* survey)
{
    *survey = (coopdsm_survey){0};
    if (station->receiver)
        monitor_read(&station->monitor, burst_receiver_survey(station->receiver),
                     antenna_count(station), first_sender(station), survey);
}

void coopdsm_station_clear_survey(coopdsm_station* station)
{
    if (station->receiver)
        station->monitor = (monitor){.band_before = *burst_receiver_survey(station->receiver)};
}

/* A round's bursts count in the survey even if none of their frames is needed. */
static void heard_head(coopdsm_station* station)
{
    const burst_head* head = station_head(station);
    const int sender = head->control.sender;
    station->role->heard_head(station, &head->control);
    if (station->timing.period > 0 && burst_receiver_is_searching(station->receiver) &&
        sender != station->node && sender != ACKNOWLEDGER)
        note_burst(station, head);
}

/* Returns whether anything was heard. */
static bool handle_event(coopdsm_station* station)
{
    switch (burst_receiver_poll(station->receiver)) {
    case HEARD_NOTHING:
        return false;
    case HEARD_HEAD:
        heard_head(station);
        break;
    case HEARD_PAYLOAD:
        note_burst(station, station_head(station));
        note_burst(station, burst_receiver_second_head(station->receiver));
        station->role->heard_payload(station);
        break;
    case HEARD_STRANGER:
        heard_stranger(station);
        break;
    case HEARD_DAMAGED:
        station->counts.damaged++;
        break;
    }
    return true;
}

/*
 * A short gap is filled sample for sample, so that a burst can outlive it. A long one is cut short.
 */
static void fill_silence(coopdsm_station* station)
{
    burst_receiver* receiver = station->receiver;
    const int64_t missing = station->in_gap ? station->resume_time - station_now(station) : -1;
    if (missing != 0 &&
        (station->silence < RECEIVER_LAG || !burst_receiver_is_searching(receiver))) {
        const size_t count = missing > 0 ? (size_t)missing : RECEIVER_BLOCK;
        station->silence += burst_receiver_take(receiver, NULL, 0, count);
    } else if (station->in_gap) {
        station->time_offset += missing;
        station->in_gap = false;
        station->silence = 0;
    } else {
        if (station->role->samples_ended && !station->has_heard_all)
            station->role->samples_ended(station);
        /* A role that works frame by frame has one more turn. */
        station->finished = station->has_heard_all || !station->role->work;
        station->has_heard_all = true;
    }
}

size_t coopdsm_station_listen(coopdsm_station* station, const coopdsm_complex* const* antennas,
                              size_t count)
{
    if (!station->receiver)
        return count;
    const bool had_burst = station->has_burst;
    const bool had_notice = station->has_notice;
    if (station->role->work && station->role->advance && station_lag(station) > 0 &&
        !station->finished)
        station->role->advance(station);
    size_t taken = 0;
    while (station->frame_count == 0 && station->has_burst == had_burst &&
           station->has_notice == had_notice) {
        if (station->finished)
            return count;
        if (station->role->work && station->role->work(station)) {
            /* Decoding takes real time, and the caller must say how much before more is begun. */
            if (station->earliest != INT64_MIN)
                break;
            continue;
        }
        if (handle_event(station))
            continue;
        if (station->in_gap || station->samples_ended)
            fill_silence(station);
        else if (taken < count)
            taken += take_samples(station, antennas, taken, count - taken);
        else
            break;
        if (station->role->advance &&
            burst_receiver_position(station->receiver) % RECEIVER_BLOCK == 0 && !station->finished)
            station->role->advance(station);
    }
    return taken;
}
