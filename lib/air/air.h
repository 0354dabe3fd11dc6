/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_AIR_H
#define COOPDSM_AIR_AIR_H

#include "base/arena.h"
#include "base/settings.h"
#include "phy/pulse.h"

#include <gr-coopdsm/air.h>
#include <gr-coopdsm/channel.h>

enum {
    AIR_RADIOS = COOPDSM_MAX_SENDERS + 1, /* the destination is the last */
    AIR_BURSTS = 4,                       /* that a radio has queued or in the air */
    AIR_CHUNK = 256,                      /* samples that share one fractional delay */
    AIR_SEGMENT = AIR_CHUNK + 2 * ROW_FLOATS,
    AIR_PAD = AIR_SEGMENT, /* zeros around a stored burst */
};

typedef struct {
    int64_t time;
    size_t samples;
    coopdsm_complex* antennas[COOPDSM_MAX_NT]; /* the first sample is at AIR_PAD */
} air_burst;

typedef enum { PORT_ABSENT, PORT_OPEN, PORT_CLOSED } air_port;

/* The air's time is the destination's clock, counted from 0. */
typedef struct {
    int64_t origin; /* the radio's time at the air's time 0 */
    double rate;    /* its samples in one of the air's */
    double carrier; /* cycles a sample */

    air_port sender;
    double sender_tuning;
    air_burst bursts[AIR_BURSTS];
    uint64_t sent;
    int64_t promised; /* it will send nothing new before this */

    air_port receiver;
    double receiver_tuning;
    int inputs;
    int64_t heard; /* samples so far */
    int steps_to_lose;
    float noise;
    coopdsm_complex dc[COOPDSM_MAX_NR]; /* for noise of unit amplitude */
} air_radio;

typedef struct {
    coopdsm_channel* channel; /* NULL if the receiver cannot hear the sender */
    double delay;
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
    size_t longest;
    pulse_bank delays;
    air_radio radios[AIR_RADIOS];
    air_path paths[COOPDSM_MAX_SENDERS][AIR_RADIOS];
};

static inline int air_index(int node)
{
    return node == COOPDSM_DESTINATION ? AIR_RADIOS - 1 : node;
}

static inline double air_time_of(const air_radio* radio, int64_t time)
{
    return (double)(time - radio->origin) / radio->rate;
}

/* A uniform draw that depends on the seed and its arguments alone. */
typedef enum { DRAW_ORIGIN, DRAW_DC, DRAW_LOSS, DRAW_OVERFLOW } air_draw_purpose;
double air_draw(const coopdsm_air* air, air_draw_purpose purpose, int index, uint64_t number);

/* The next step that a radio hears. */
void air_render(coopdsm_air* air, int receiver, coopdsm_complex* const* antennas);
/* Limits I and Q to full scale, and returns whether that changed anything. */
bool air_clip(coopdsm_complex* samples, size_t count);

#endif
