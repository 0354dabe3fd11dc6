/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_INTERFERENCE_H
#define COOPDSM_AIR_INTERFERENCE_H

#include <gr-coopdsm/base.h>

enum { MAX_SPURS = 8, INTERFERENCE_BLOCK = 256 };

/* Powers are over the wanted signal's mean, on each antenna. All zero for none. */
typedef struct {
    size_t spurs;
    double spur_frequencies[MAX_SPURS]; /* cycles a sample */
    double spur_powers[MAX_SPURS];
    double packet_power;
    double packet_duty;
    int64_t packet_samples;
    double neighbour_power;
} interference;

/* A block of INTERFERENCE_BLOCK samples at one receiver. */
typedef struct {
    uint64_t seed;
    int radio;
    int64_t position;
    int antenna_count;
    coopdsm_complex* const* antennas;
    const float* signals; /* the wanted signal's RMS amplitude on each antenna */
} interference_target;

/* With everything on at once. */
double interference_power(const interference* sources);
void interference_add(const interference* sources, const interference_target* target);

#endif
