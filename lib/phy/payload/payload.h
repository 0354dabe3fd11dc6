/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_PAYLOAD_PAYLOAD_H
#define COOPDSM_PHY_PAYLOAD_PAYLOAD_H

/* Turns a payload's samples into an observation, as they arrive. */

#include "phy/burst_slot.h"
#include "phy/equaliser/flattener.h"
#include "phy/payload/clock.h"
#include "phy/payload/pilots.h"
#include "phy/training/training.h"

typedef struct {
    const burst_format* format;
    symbol_alphabet alphabets[COOPDSM_MAX_SENDERS];
    payload_screen screen;
    pilot_estimator pilots;
    burst_equaliser equaliser;
    channel_flattener flattener;
    signals matched; /* a chunk, after the symbols that the whitener remembers */
    signals halfway;

    const burst_model* model;
    burst_layout layout;
    burst_slot* slot;
    signals symbols; /* the slot's */
    burst_lock lock; /* with the offset of the payload's first symbol */
    size_t lead;     /* symbols that are read before that */
    size_t count;    /* that are read in all */
    size_t done;
    uint64_t scrambler;
    double energy; /* of the clean symbols */
    symbol_clock clock;
} payload_reader;

/* For the bursts of one kind. */
void payload_reader_start(payload_reader* reader, arena* memory, const burst_format* format,
                          burst_kind kind, int antennas);
/* Room for the burst of one sender. */
void payload_slot_start(const payload_reader* reader, burst_slot* slot, arena* memory,
                        const burst_layout* layout);

/* Where a payload lies. */
typedef struct {
    const burst_control* control;
    const burst_layout* layout;
    burst_lock lock; /* of the first head that the model was trained on */
    size_t trained;  /* symbols from there to the end of those heads */
    size_t start;    /* and to the payload */
} payload_place;

void payload_begin(payload_reader* reader, const payload_place* place, const burst_model* model,
                   burst_slot* slot);

/* Reads what has arrived. Once that is all, it fills in the slot's observation and returns true. */
bool payload_read(payload_reader* reader, const sample_buffer* buffer);

/* The position after the last symbol. */
int64_t payload_end(const payload_reader* reader);
/* The fraction of its symbols that were hit. */
float payload_hit_fraction(const payload_reader* reader);

#endif
