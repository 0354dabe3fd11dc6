/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The bursts' pilots, for flowgraphs that pass bare symbols. */
#include <gr-coopdsm/pilots.h>

#include "base/numbers.h"
#include "phy/payload/pilots.h"

#include <string.h>

enum { MOST_SYMBOLS = 1 << 22 };

struct coopdsm_pilots {
    arena memory;
    burst_layout layout;
    pilot_estimator estimator;
    int nr;
    coopdsm_complex* antennas[COOPDSM_MAX_NR];
    coopdsm_complex* channel;
};

size_t coopdsm_piloted_symbols(size_t symbols)
{
    const burst_layout layout = {.columns = 1, .data = symbols};
    return symbols + burst_pilot_blocks(&layout) * PILOT_SYMBOLS;
}

static coopdsm_status init(coopdsm_pilots* self, size_t symbols, int nt, int nr)
{
    if (symbols < 1 || symbols > MOST_SYMBOLS)
        return INVALID("frame-symbols: must be from 1 to %d, not %zu", MOST_SYMBOLS, symbols);
    if (nt < 1 || PILOT_SYMBOLS % nt != 0)
        return INVALID("nt: pilots serve 1, 2, 4, 8 or 16 antennas, not %d", nt);
    if (nr < 1 || nr > COOPDSM_MAX_NR)
        return INVALID("nr: must be from 1 to %d, not %d", COOPDSM_MAX_NR, nr);
    self->nr = nr;
    self->layout = (burst_layout){
        .heads = 1, .columns = nt, .data = symbols, .payload = coopdsm_piloted_symbols(symbols)};
    pilot_estimator_start(&self->estimator, &self->memory, &self->layout, nr);
    for (int antenna = 0; antenna < nr; antenna++)
        self->antennas[antenna] = ARENA_NEW(&self->memory, coopdsm_complex, self->layout.payload);
    self->channel = ARENA_NEW(&self->memory, coopdsm_complex, symbols * (size_t)(nt * nr));
    return arena_status(&self->memory);
}

coopdsm_status coopdsm_pilots_create(size_t symbols, int nt, int nr, coopdsm_pilots** pilots)
{
    REQUIRE(pilots);
    ARENA_CONSTRUCT(pilots, init(*pilots, symbols, nt, nr));
}

void coopdsm_pilots_destroy(coopdsm_pilots* pilots)
{
    if (pilots)
        arena_release(&pilots->memory);
}

coopdsm_status coopdsm_pilots_insert(const coopdsm_pilots* pilots, int antenna,
                                     const coopdsm_complex* symbols, coopdsm_complex* piloted)
{
    REQUIRE(pilots);
    REQUIRE(symbols);
    REQUIRE(piloted);
    const burst_layout* layout = &pilots->layout;
    if (antenna < 0 || antenna >= layout->columns)
        return INVALID("antenna: must be from 0 to %d, not %d", layout->columns - 1, antenna);
    for (size_t block = 0; block < burst_pilot_blocks(layout); block++) {
        coopdsm_complex* start = piloted + burst_pilot_start(layout, block);
        for (int k = 0; k < PILOT_SYMBOLS; k++)
            start[k] = k % layout->columns == antenna ? 1 : 0;
        const size_t done = MIN(block * PERIOD_DATA, layout->data);
        memcpy(start + PILOT_SYMBOLS, symbols + done,
               MIN(layout->data - done, (size_t)PERIOD_DATA) * sizeof *symbols);
    }
    return COOPDSM_OK;
}

coopdsm_status coopdsm_pilots_estimate(coopdsm_pilots* pilots,
                                       const coopdsm_complex* const* piloted,
                                       coopdsm_observation* observation)
{
    REQUIRE(pilots);
    REQUIRE(piloted);
    REQUIRE(observation);
    for (int antenna = 0; antenna < pilots->nr; antenna++) {
        REQUIRE(piloted[antenna]);
        memcpy(pilots->antennas[antenna], piloted[antenna],
               pilots->layout.payload * sizeof **piloted);
    }
    *observation =
        (coopdsm_observation){.antennas = (const coopdsm_complex* const*)pilots->antennas};
    pilots_estimate(&pilots->estimator, &pilots->layout, pilots->nr, pilots->antennas, NULL,
                    pilots->channel, observation);
    return COOPDSM_OK;
}
