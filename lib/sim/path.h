/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SIM_PATH_H
#define COOPDSM_SIM_PATH_H

#include "base/arena.h"

#include <gr-coopdsm/channel.h>
#include <gr-coopdsm/modem.h>

/* The numbers that keep the channels of one simulation independent. */
enum { LINK_TO_DESTINATION = 0, LINK_TO_RELAY = 16, LINK_TO_PARTNER = 32 };

/* One array an antenna. */
typedef struct {
    coopdsm_complex* arrays[COOPDSM_MAX_NT];
} signal_buffer;

void signal_buffer_init(signal_buffer* buffer, arena* memory, int antennas, size_t symbols);

/* A channel, and room for what comes out of it. */
typedef struct {
    coopdsm_channel* channel;
    size_t symbols;
    signal_buffer received;
    coopdsm_complex* matrices; /* NULL if the receiver may not know them */
    float noise;
    bool hides_noise; /* so that the receiver has to estimate it */
} path;

typedef struct {
    int nt;
    int nr;
    size_t symbols;
    bool coherent;
} path_shape;

coopdsm_status path_init(path* p, arena* memory, const coopdsm_settings* settings, path_shape shape,
                         uint32_t link);
void path_release(path* p);
void path_set_snr(path* p, double snr_db);

/* The observation points into the path, and holds until the next call. */
coopdsm_observation path_carry(path* p, uint64_t frame, const signal_buffer* sent);

#endif
