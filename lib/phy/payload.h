/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_PAYLOAD_H
#define COOPDSM_PHY_PAYLOAD_H

/* Turns a payload's samples into symbols as they arrive, and follows the sender's clock. */

#include "phy/head.h"

/* A Kalman filter on how late symbols are, in symbols, and on how fast that grows. */
typedef struct {
    double delay;
    double drift;
    double delay_variance;
    double covariance;
    double drift_variance;
} clock_tracker;

typedef struct {
    burst_lock lock; /* of the payload's first symbol */
    size_t symbols;
    size_t done;
    uint64_t scrambler;
    float gains[COOPDSM_MAX_NR]; /* give every antenna the same noise, and the signal unit power */
    int live_antennas;
    float noise;
    double energy;
    clock_tracker clock;
    coopdsm_complex* const* out; /* each with room for whole rows */
    coopdsm_complex* halfway[COOPDSM_MAX_NR];
} payload_reader;

void payload_reader_start(payload_reader* reader, arena* memory, int antennas);

/* The payload begins `skip` symbols after the start of `head`. */
void payload_begin(payload_reader* reader, const burst_format* format, const burst_head* head,
                   int antennas, size_t skip, size_t symbols, coopdsm_complex* const* out);

/* Reads what has arrived, and returns whether that was all. */
bool payload_read(payload_reader* reader, const sample_buffer* buffer);

/* The position after the last symbol. */
int64_t payload_end(const payload_reader* reader);
/* The mean signal power per antenna. */
float payload_signal(const payload_reader* reader, int antennas);

#endif
