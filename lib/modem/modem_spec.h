/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_MODEM_SPEC_H
#define COOPDSM_MODEM_MODEM_SPEC_H

#include "base/arena.h"
#include "base/numbers.h"
#include "base/settings.h"
#include "kernels/detect/dsm.h"

typedef enum { MODEM_DSM, MODEM_SM, MODEM_SINGLE, MODEM_SP } modem_kind;

/*
 * What a modem sends, and the arithmetic that detects it. A block is index bits, then symbol bits.
 */
typedef struct {
    modem_kind kind;
    int nt;
    int nr;
    int index_bits;
    int symbol_bits;
    int block_bits;
    int uses; /* of the channel, by one block */
    bool qam;
    bool gray;
    bool log_map;
    coopdsm_complex points[2 * DSM_MAX_POINTS]; /* by label; two a label for sphere packing */
    uint8_t steps[DSM_MAX_POINTS];              /* PSK: a label's place around the circle */
    const uint8_t* permutations;                /* DSM: [rank][slot] */
    const dsm_prefix* prefixes;                 /* DSM above four antennas */
} modem_spec;

/* Checks the modem's settings, and writes them to `resolved` with defaults filled in. */
coopdsm_status modem_resolve(const coopdsm_settings* given, const char* default_modem,
                             const char* default_constellation, coopdsm_settings* resolved);

/* From settings that modem_resolve wrote. */
coopdsm_status modem_spec_init(modem_spec* spec, arena* memory, const coopdsm_settings* resolved);

/* Both steps, for settings that come without a scheme. */
coopdsm_status modem_spec_read(modem_spec* spec, arena* memory, const coopdsm_settings* given);

/* The reverse: settings from which modem_spec_read makes this modem. */
coopdsm_status modem_spec_write(const modem_spec* spec, coopdsm_settings* settings);

modem_spec modem_spec_qpsk(int nr, bool log_map);

static inline size_t modem_blocks(const modem_spec* spec, size_t bits)
{
    return divide_up(bits, (size_t)spec->block_bits);
}

static inline size_t modem_symbols(const modem_spec* spec, size_t bits)
{
    return (modem_blocks(spec, bits) + (spec->kind == MODEM_DSM)) * (size_t)spec->uses;
}

static inline dsm_alphabet modem_dsm_alphabet(const modem_spec* spec)
{
    return (dsm_alphabet){spec->nt,           spec->index_bits, spec->symbol_bits,
                          spec->permutations, spec->prefixes,   spec->points};
}

void modem_map(const modem_spec* spec, const uint8_t* bits, size_t count,
               coopdsm_complex* const* antennas);

/* Writes the first `count` permutations of 0 .. size - 1 in lexicographic order. */
void list_permutations(int size, size_t count, uint8_t* table);

#endif
