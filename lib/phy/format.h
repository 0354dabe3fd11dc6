/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_FORMAT_H
#define COOPDSM_PHY_FORMAT_H

/*
 * Where each symbol of a burst stands; docs/air-format.md says the same in words. The head is a
 * preamble of four chirps and a header of 32 rows. Each chirp and row comes from one of four ports.
 */

#include "phy/header.h"

enum {
    RAMP_SAMPLES = 32, /* before the first symbol's peak, and after the last symbol */
    PORTS = 4,
    PREAMBLE_SYMBOLS = 208,
    ROW_SYMBOLS = 16,
    HEADER_ROWS = 32,
    ROW_IDENTITY = 6, /* the identity starts a row, and the control word fills it */
    HEADER_SYMBOLS = HEADER_ROWS * ROW_SYMBOLS,
    HEAD_SYMBOLS = PREAMBLE_SYMBOLS + HEADER_SYMBOLS,
    PREAMBLE_ROWS = PORTS * CHIRP_SYMBOLS / ROW_SYMBOLS,
    HEAD_ROWS = PREAMBLE_ROWS + HEADER_ROWS,
    PILOT_SYMBOLS = 16,
    PILOT_PERIOD = 128,
    PERIOD_DATA = PILOT_PERIOD - PILOT_SYMBOLS,
    /* A carrier offset of one cycle a symbol would move the chirp's peak by this many samples. */
    CHIRP_COUPLING = 128,
};

static const int CHIRP_STARTS[PORTS] = {0, 48, 100, 156};

/* What all bursts of a link have in common. */
typedef struct {
    const burst_version* version;
    const coopdsm_scheme* scheme;
    burst_identity identity;
    int nt;
    size_t most_data;                    /* symbols from the modem in a burst. 0 in version 1 */
    coopdsm_complex known[HEAD_SYMBOLS]; /* the head, with zeros for the control word */
    uint8_t whitening[WORD_CODED_BITS];
    uint64_t scrambler_key;
} burst_format;

typedef struct {
    int heads;   /* 2 if two users send at once: first one's head, then the other's */
    int columns; /* of H, which take the pilots in turn. 0 without pilots */
    int words;   /* of the map */
    int frames;
    int part;       /* the sender whose part of the codewords the payload has */
    size_t data;    /* symbols from the modem */
    size_t payload; /* data and pilots */
} burst_layout;

void burst_format_start_as(burst_format* format, const burst_version* version,
                           const coopdsm_scheme* scheme, const burst_identity* identity);
/* The same for version 1. */
void burst_format_start(burst_format* format, const coopdsm_scheme* scheme, uint32_t link);

/* A burst with so many frames of one sender's part, whether or not the link has such. */
burst_layout burst_layout_with(const coopdsm_scheme* scheme, int words, int part, int frames);
/* False if the link has no such burst. */
bool burst_layout_for(const burst_format* format, const burst_control* control,
                      burst_layout* layout);
/* The same for the longest burst of a kind and a sender. */
bool burst_layout_of(const burst_format* format, burst_kind kind, int sender, burst_layout* layout);
size_t burst_layout_samples(const burst_layout* layout);
/* The samples of that burst, or 0 if there is none. */
size_t burst_samples(const burst_format* format, burst_kind kind, int sender);
size_t burst_longest(const burst_format* format, int sender);

/* Symbols from the start of a burst to its payload. */
static inline size_t burst_payload_start(const burst_layout* layout)
{
    return (size_t)layout->heads * HEAD_SYMBOLS + (size_t)layout->words * HEADER_SYMBOLS;
}

static inline int row_port(int row)
{
    return (row ^ row >> 2) % PORTS;
}

static inline int port_antenna(const burst_format* format, int port)
{
    return format->nt <= PORTS ? port % format->nt : port * format->nt / PORTS;
}

static inline int row_start(int row)
{
    return PREAMBLE_SYMBOLS + row * ROW_SYMBOLS;
}

/* The head's rows are the chirps, each cut in three, and then the header's. */
static inline int head_row_port(int row)
{
    return row < PREAMBLE_ROWS ? row / (PREAMBLE_ROWS / PORTS) : row_port(row - PREAMBLE_ROWS);
}

static inline int head_row_start(int row)
{
    return row < PREAMBLE_ROWS
               ? CHIRP_STARTS[head_row_port(row)] + row % (PREAMBLE_ROWS / PORTS) * ROW_SYMBOLS
               : row_start(row - PREAMBLE_ROWS);
}

/* Neighbouring coded bits go to different rows, and so to different antennas. */
static inline int control_position(int bit)
{
    return row_start(bit % HEADER_ROWS) + ROW_IDENTITY + bit / HEADER_ROWS;
}

/* The symbol whose phase, against the one before, carries coded bits 2 pair and 2 pair + 1. */
static inline int identity_position(int pair)
{
    return row_start(pair % HEADER_ROWS) + 1 + pair / HEADER_ROWS;
}

void burst_head_symbols(const burst_format* format, const burst_control* control,
                        coopdsm_complex symbols[HEAD_SYMBOLS]);
/* The same with a word of the map in place of the control word. Only its header is sent. */
void burst_word_symbols(const burst_format* format, uint64_t word,
                        coopdsm_complex symbols[HEAD_SYMBOLS]);

/* Blocks of pilots: one before each run of data, and one after the last. */
size_t burst_pilot_blocks(const burst_layout* layout);
size_t burst_pilot_start(const burst_layout* layout, size_t block);
/* The column of H that sends a pilot in a symbol of the payload, or -1 if that holds data. */
int burst_pilot_column(const burst_layout* layout, size_t symbol);

/*
 * The payload is multiplied by signs that depend on the control word. They whiten any data, and a
 * payload under a wrong control word cannot pass its CRC.
 */
enum { SIGNS_A_DRAW = 64 };
uint64_t burst_scrambler(const burst_format* format, const burst_control* control);
void burst_next_signs(uint64_t* scrambler, float signs[SIGNS_A_DRAW]);
/* The scrambler as it will be at a symbol, which is a multiple of SIGNS_A_DRAW. */
uint64_t burst_scrambler_at(uint64_t scrambler, size_t symbol);

#endif
