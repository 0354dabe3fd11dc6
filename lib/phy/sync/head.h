/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_SYNC_HEAD_H
#define COOPDSM_PHY_SYNC_HEAD_H

/* Reads a head's control word. All its symbols are known then, and refine time and carrier. */

#include "phy/equaliser/taps.h"
#include "phy/input/sample_buffer.h"

typedef struct {
    const burst_format* format;
    int antennas;
    int groups; /* transmit antennas that the head comes from */
    int starts[HEAD_ROWS];
    int row_groups[HEAD_ROWS];
    bool follows_header; /* the rows before the header are another header's, and not the chirps */
    word_decoder decoder;

    signals symbols; /* normalised, with margins */
    coopdsm_complex sums[COOPDSM_MAX_NR][HEAD_ROWS];
    coopdsm_complex phasors[HEAD_ROWS]; /* undo what is left of the carrier */
    coopdsm_complex channel[COOPDSM_MAX_NR][PORTS];

    /* For a head with echoes. */
    tap_data identity;
    channel_taps taps;
} head_reader;

void head_reader_start(head_reader* reader, arena* memory, const burst_format* format,
                       int antennas);

/*
 * `rough` is within about a quarter of a symbol and 1/2000 of the symbol rate. Fills in the head's
 * control word and lock, and writes the symbols that were sent.
 */
bool head_read(head_reader* reader, const sample_buffer* buffer, const burst_lock* rough,
               burst_head* head, coopdsm_complex sent[HEAD_SYMBOLS]);

/*
 * Reads the header that follows the one at `lock`, whose symbols are `sent`, and moves both on to
 * it. Returns its word of the map, which is the likeliest and may be wrong.
 */
uint64_t head_read_word(head_reader* reader, const sample_buffer* buffer, bool has_echoes,
                        burst_lock* lock, coopdsm_complex sent[HEAD_SYMBOLS]);

#endif
