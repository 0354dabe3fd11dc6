/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_REAL_TIME_H
#define COOPDSM_AIR_REAL_TIME_H

#include "air/state.h"
#include "air/wire.h"

/* A radio's receiving side. */
typedef struct {
    bool listening;
    uint32_t run;
    size_t block; /* samples in a packet */
} air_listener;

typedef struct {
    coopdsm_air* air;
    double rate;
    air_listener listeners[AIR_RADIOS];
    uint64_t bursts[AIR_RADIOS];
} real_time_air;

coopdsm_status real_time_start(real_time_air* self, coopdsm_air* air, double rate);

/* Acts on a radio's packet of `size` bytes, and returns whether it was well formed. */
bool real_time_obey(real_time_air* self, int radio, const wire_packet* packet, size_t size,
                    long double now);

/* When a listening radio's next packet will be complete. */
long double real_time_due(const real_time_air* self, int radio);
/* Returns whether there is one by `now`, and then writes it. */
bool real_time_receive(real_time_air* self, int radio, long double now, wire_packet* packet);

#endif
