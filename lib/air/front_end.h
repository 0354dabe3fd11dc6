/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_FRONT_END_H
#define COOPDSM_AIR_FRONT_END_H

#include "channel/random.h"

#include <stdbool.h>

/* The faults that every radio's analogue side has. All zero for none. */
typedef struct {
    double linewidth; /* over the symbol rate */
    double iq_gain_db;
    double iq_degrees;
    double compression_db;
    bool swap_iq; /* in the receivers */
} front_end;

/* One serves all antennas of a radio. */
typedef struct {
    random_stream steps;
    uint64_t position;
    double phase; /* radians */
} oscillator;

static inline bool front_end_alters_reception(const front_end* faults)
{
    return faults->linewidth > 0 || faults->iq_gain_db != 0 || faults->iq_degrees != 0 ||
           faults->swap_iq;
}

void front_end_send(const front_end* faults, oscillator* carrier, coopdsm_complex* const* antennas,
                    int antenna_count, size_t count);
void front_end_receive(const front_end* faults, oscillator* carrier,
                       coopdsm_complex* const* antennas, int antenna_count, size_t count);

/* Limits I and Q to full scale, and returns whether that changed anything. */
bool clip_to_full_scale(coopdsm_complex* samples, size_t count);

#endif
