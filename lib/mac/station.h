/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_STATION_H
#define COOPDSM_MAC_STATION_H

/*
 * What all stations have in common. Each role is a file that fills in a station_role. Calls run one
 * way: station.c and station_listen.c call the roles, and all of them call slots.c,
 * station_clock.c and station_output.c.
 */

#include "mac/monitor.h"
#include "phy/burst_receiver.h"
#include "phy/shaper.h"

#include <gr-coopdsm/burst.h>

enum {
    /* Between slots, for the delay through two radios and the clocks' drift. */
    SLOT_GAP = 256,
    /* A sender says so often that its data has ended. */
    END_REPEATS = 4,
    QUEUED_FRAMES = 4,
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
} station_role;

extern const station_role source_role, relay_role, user_role, destination_role;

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
    coopdsm_station_counts counts;
    bool finished; /* set by the role, or once the samples have ended */
    bool in_gap;
    bool samples_ended;

    burst_receiver* receiver; /* NULL at a source */
    int64_t time_offset;      /* from the receiver's positions to the radio's time */
    int64_t resume_time;      /* of the next real sample, while a gap is being filled */
    size_t silence;           /* filled in so far */
    monitor monitor;

    burst_shaper* shaper; /* NULL at a destination */
    int64_t earliest;
    outgoing_burst bursts[2]; /* the caller holds one, and the other waits */
    int waiting;
    bool has_burst;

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

bool station_is_late(const coopdsm_station* station, int64_t time);
/* Shapes what is in the shaper's data. `warp` may be NULL. */
void station_send(coopdsm_station* station, int64_t time, const burst_control* control,
                  const burst_warp* warp);

/* Queues a frame of which nothing was heard, for the caller to fill in. */
coopdsm_frame* station_add_frame(coopdsm_station* station, uint32_t session, uint64_t number);
void station_notify(coopdsm_station* station, const char* format, ...)
    __attribute__((format(printf, 2, 3)));

static inline int sender_count(const coopdsm_scheme* scheme)
{
    return coopdsm_scheme_users(scheme) + coopdsm_scheme_relays(scheme);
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
