/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_STATE_H
#define COOPDSM_AIR_STATE_H

/* What the virtual air holds. The air's time is the destination's clock, in samples. */

#include "air/front_end.h"
#include "air/interference.h"
#include "base/arena.h"
#include "channel/multipath.h"
#include "phy/pulse.h"

#include <gr-coopdsm/air.h>

enum {
    AIR_RADIOS = COOPDSM_MAX_SENDERS + 1, /* the destination is the last */
    AIR_CHUNK = 256,                      /* samples that share one fractional delay */
    AIR_SEGMENT = AIR_CHUNK + 32,         /* and what the delay filter reads for them */
    AIR_MAX_SKEW = 16,
    AIR_MAX_DELAY = 100,
    /* Zeros on either side of a stored burst. */
    AIR_PAD = AIR_SEGMENT + MULTIPATH_REACH + 2 * AIR_MAX_SKEW,
    /* How far beyond a received sample the delay filter reads. */
    AIR_LOOKAHEAD = 32,
};

/* A burst, or in real time one piece of a burst that is too long for one. */
typedef struct {
    int64_t time;
    size_t samples;
    coopdsm_complex* antennas[COOPDSM_MAX_NT];
    uint64_t number; /* chooses the fading */
    uint64_t offset; /* samples in the pieces before this one */
    /* As they were when it was sent, so that moving them tears no burst. */
    double carrier_offset;
    double delay;
} air_burst;

typedef enum { PORT_ABSENT, PORT_OPEN, PORT_CLOSED } air_port;

typedef struct {
    int64_t origin;    /* the radio's time stamp for its sample 0 */
    double clock_rate; /* its samples in one of the air's */
    double clock_lag;  /* keeps its clock continuous when the rate is moved */

    air_port sender;
    double sender_tuning;
    air_burst* bursts; /* a ring of those queued or in the air */
    size_t capacity;   /* 0 if it cannot send */
    size_t room;       /* samples in each */
    uint64_t stored;
    int64_t idle_until; /* it will send nothing new before this */
    oscillator sender_oscillator;

    air_port receiver;
    double receiver_tuning;
    int inputs;
    int64_t received; /* samples so far */
    int steps_to_lose;
    float noise;                        /* its RMS amplitude */
    float signal;                       /* that of the first sender that it can hear */
    float port_gains[COOPDSM_MAX_NR];   /* on what comes through the antennas */
    coopdsm_complex dc[COOPDSM_MAX_NR]; /* for noise of unit amplitude */
    oscillator receiver_oscillator;
} air_radio;

typedef struct {
    multipath_channel channel; /* zeros if the receiver cannot hear the sender */
    double snr;
} air_path;

struct coopdsm_air {
    arena memory;
    coopdsm_air_options options;
    coopdsm_settings link;
    uint64_t seed;
    int senders;
    int nt;
    bool two_users;
    size_t longest;      /* burst of any protocol */
    size_t usual_length; /* and of the protocol slots */
    pulse_bank delays;
    air_radio radios[AIR_RADIOS];
    air_path paths[AIR_RADIOS][AIR_RADIOS];

    double snr_db;
    delay_profile profile;
    bool has_given_taps;
    double antenna_skew;
    front_end front_end;
    interference interference;
};

static inline int air_index(int node)
{
    return node == COOPDSM_DESTINATION ? AIR_RADIOS - 1 : node;
}

/* The destination of one source can acknowledge. */
static inline bool air_can_send(const coopdsm_air* air, int radio)
{
    return radio < air->senders || (radio == AIR_RADIOS - 1 && !air->two_users);
}

/* The multiple of the carrier and clock offsets that a radio has. */
static inline double air_offset_factor(int radio)
{
    static const double factors[AIR_RADIOS] = {1, -1, 0.5, -0.5, 0};
    return factors[radio];
}

/* The air's time at a radio's sample, counted from its origin. */
static inline double air_time_at(const air_radio* radio, double sample)
{
    return sample / radio->clock_rate + radio->clock_lag;
}

static inline air_burst* air_burst_at(const air_radio* radio, uint64_t index)
{
    return &radio->bursts[index % radio->capacity];
}

static inline int64_t air_burst_end(const air_burst* burst)
{
    return burst->time + (int64_t)burst->samples;
}

/* The samples by which echoes and skew make a burst longer. */
static inline int air_tail(const coopdsm_air* air)
{
    return air->profile.length - 1 + (int)ceil(air->antenna_skew);
}

#endif
