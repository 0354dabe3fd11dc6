/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_HEAD_H
#define COOPDSM_PHY_HEAD_H

/* Reads a head's control word. All its symbols are known then, and give time, carrier, signal and
 * noise.
 */

#include "phy/format.h"
#include "phy/sample_buffer.h"

enum {
    PREAMBLE_ROWS = PORTS * CHIRP_SYMBOLS / ROW_SYMBOLS,
    HEAD_ROWS = PREAMBLE_ROWS + HEADER_ROWS,
};

typedef struct {
    const burst_format* format;
    int antennas;
    int groups; /* transmit antennas that the head comes from */
    int starts[HEAD_ROWS];
    int row_groups[HEAD_ROWS];
    word_decoder decoder;

    coopdsm_complex* symbols[COOPDSM_MAX_NR]; /* scaled to unit power */
    coopdsm_complex sums[COOPDSM_MAX_NR][HEAD_ROWS];
    coopdsm_complex phasors[HEAD_ROWS]; /* undo what is left of the carrier */
    coopdsm_complex channel[COOPDSM_MAX_NR][PORTS];
} head_reader;

void head_reader_start(head_reader* reader, arena* memory, const burst_format* format,
                       int antennas);

/* `rough` is within about a quarter of a symbol and 1/2000 of the symbol rate. */
bool head_read(head_reader* reader, const sample_buffer* buffer, const burst_lock* rough,
               burst_head* head);

#endif
