/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_TRAINING_TRAINER_H
#define COOPDSM_PHY_TRAINING_TRAINER_H

/* What training starts from, what it gives, and the room that it works in. */

#include "phy/equaliser/phase.h"
#include "phy/input/sample_buffer.h"
#include "phy/interference/screen.h"
#include "phy/interference/whitener.h"

/* One head, or those of two users one after the other. */
typedef struct {
    burst_lock lock; /* of the first */
    int count;
    int first_column; /* of H, for the first head's antenna 0 */
    int columns;      /* that the payload has */
    const coopdsm_complex* sent[2];
} known_heads;

/* How the payload is to be read. Powers are those after the whitener, where the noise has 1. */
typedef struct {
    whitening_filter whitener;
    float snr; /* the payload's signal power, the mean over the antennas */
    payload_forecast forecast;
    float pilot_symbols; /* the noise over the variance of an entry of H, as the heads give it */
    bool dispersive;
    matrix
        channel; /* if it is not: the mean over the heads, with zeros for columns that they lack */
    /* The rest is for a dispersive channel only. */
    channel_taps taps;
    float noise;            /* what the taps leave over */
    sender_phase phases[2]; /* at the end of the heads */
    signals sent;           /* the heads' symbols in each column, with index 0 at their end */
} burst_model;

typedef struct {
    const burst_format* format;
    signals received;
    signals white;
    signals residual;
    signals sent;
    noise_model noise;
    float echo_thresholds[2][2]; /* [heads - 1]: a likely echo, and a certain one */
    float noise_fraction;        /* of the power that the heads came with, by the flat model */
    int wary;                    /* heads for which faint hits are still looked for */
    burst_model model;
} burst_trainer;

/* What is ignored: anything below this fraction of the signal. */
static const float HARMLESS_BESIDE_SIGNAL = 2e-3f;

/* The column of H that sends a row of one of the heads. */
static inline int row_column(const burst_trainer* trainer, const known_heads* heads, int head,
                             int row)
{
    return heads->first_column + head + port_antenna(trainer->format, head_row_port(row));
}

#endif
