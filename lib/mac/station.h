/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_STATION_H
#define COOPDSM_MAC_STATION_H

/*
 * What all stations have in common. Each protocol has a folder, and each of its roles a file that
 * fills in a station_role. Calls run one way: station.c and station_listen.c call the roles, and
 * those call station_clock.c and station_output.c.
 */

#include "mac/monitor.h"
#include "mac/rounds.h"
#include "phy/burst_receiver.h"
#include "phy/shaper.h"

#include <gr-coopdsm/burst.h>

enum {
    QUEUED_FRAMES = 4,
    /* A node that lags has made later bursts by the time that it hears one of its own. */
    REMEMBERED_BURSTS = 8,
    NOTICE_SIZE = 200,
};

typedef struct {
    size_t state_size;
    coopdsm_status (*start)(coopdsm_station* station);
    void (*release)(coopdsm_station* station);
    /* The rest may be NULL. */
    void (*heard_head)(coopdsm_station* station, const burst_control* control);
    void (*heard_payload)(coopdsm_station* station);
    /* Time has passed, a packet has come, or there is room for a burst. */
    void (*advance)(coopdsm_station* station);
    void (*samples_ended)(coopdsm_station* station);
    /*
     * Decodes or delivers one frame, and returns whether there was one. No sample is taken until
     * there is none.
     */
    bool (*work)(coopdsm_station* station);
    /* For a source that keeps its packets itself. */
    bool (*has_room)(const coopdsm_station* station);
    void (*take_packet)(coopdsm_station* station, coopdsm_packet packet);
} station_role;

extern const station_role source_role, relay_role, user_role, destination_role;
extern const station_role pipelined_source_role, pipelined_relay_role, pipelined_destination_role;
extern const station_role arq_source_role, arq_relay_role, arq_destination_role;

typedef struct {
    coopdsm_complex* antennas[COOPDSM_MAX_NT];
    int64_t time;
    size_t samples;
} outgoing_burst;

struct coopdsm_station {
    arena memory;
    const coopdsm_scheme* scheme;
    const station_role* role;
    void* state;
    int node;
    coopdsm_station_options options;
    burst_format format;
    round_timing timing; /* zeros with slots */
    coopdsm_station_counts counts;
    bool finished; /* set by the role, or once the samples have ended */
    bool in_gap;
    bool samples_ended;
    bool has_heard_all; /* of them, and the role has been told */

    burst_receiver* receiver; /* NULL at a source that gets no acknowledgements */
    int64_t time_offset;      /* from the receiver's positions to the radio's time */
    int64_t resume_time;      /* of the next real sample, while a gap is being filled */
    size_t silence;           /* filled in so far */
    monitor monitor;

    burst_shaper* shaper; /* NULL at a destination that sends none */
    int64_t earliest;
    outgoing_burst bursts[2]; /* the caller holds one, and the other waits */
    int waiting;
    bool has_burst;
    int64_t on_air[REMEMBERED_BURSTS][2]; /* the start and end of each of its last bursts */
    uint64_t bursts_made;

    coopdsm_packet packet;
    uint8_t* payload;
    bool has_packet;
    bool data_ended; /* the last packet has been offered */

    coopdsm_frame frames[QUEUED_FRAMES];
    int frame_count;
    int frames_taken;

    char notice[NOTICE_SIZE];
    bool has_notice;
    bool told_of_foreign;
    burst_identity last_mismatch;
};

/* The radio's time after the last sample that the receiver has taken. */
int64_t station_now(const coopdsm_station* station);
/* When the burst that was last heard began, in whole samples and what is left. */
int64_t station_heard_at(const coopdsm_station* station, double* fraction);
/* Samples from the start of a frame to the slot of a sender, or past the last to the next frame. */
int64_t station_slot(const coopdsm_station* station, int sender);

/* How far the radio's time has run ahead of the receiver. 0 unless it runs in real time. */
int64_t station_lag(const coopdsm_station* station);
/* Whether a node of rounds should spend little on a frame that it will hear more of. */
bool station_is_pressed(const coopdsm_station* station);
bool station_is_late(const coopdsm_station* station, int64_t time);
/* Shapes what is in the shaper's data. `warp` may be NULL. */
void station_send(coopdsm_station* station, int64_t time, const burst_control* control,
                  const burst_warp* warp);

coopdsm_frame frame_of_nothing(uint32_t session, uint64_t number);
/* Queues a frame of which nothing was heard, for the caller to fill in. */
coopdsm_frame* station_add_frame(coopdsm_station* station, uint32_t session, uint64_t number);
/* Queues the report of a relay on a frame of the burst that it last heard. */
coopdsm_reception* station_add_heard_frame(coopdsm_station* station, uint64_t number);
void station_notify(coopdsm_station* station, const char* format, ...)
    __attribute__((format(printf, 2, 3)));
/* Of the first sender, at a destination. */
void station_note_restart(coopdsm_station* station);

static inline int sender_count(const coopdsm_scheme* scheme)
{
    return coopdsm_scheme_users(scheme) + coopdsm_scheme_relays(scheme);
}

/* Its number in the control words that it sends. */
static inline int station_sender(const coopdsm_station* station)
{
    return station->node == COOPDSM_DESTINATION ? ACKNOWLEDGER : station->node;
}

/* The head that was last heard. */
static inline const burst_head* station_head(const coopdsm_station* station)
{
    return burst_receiver_head(station->receiver);
}

static inline uint32_t sequence_of(uint64_t number)
{
    return (uint32_t)(number % (1u << SEQUENCE_BITS));
}

static inline bool same_frame(const burst_control* a, const burst_control* b)
{
    return a->session == b->session && a->sequence == b->sequence;
}

#endif
