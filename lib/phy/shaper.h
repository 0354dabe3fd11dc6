/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_SHAPER_H
#define COOPDSM_PHY_SHAPER_H

/* Symbols and a control word to samples. */

#include "base/arena.h"
#include "phy/format.h"
#include "phy/pulse.h"

#include <gr-coopdsm/modem.h>

typedef struct {
    const burst_format* format;
    float gain;
    pulse_bank pulse;
    coopdsm_complex* data[COOPDSM_MAX_NT]; /* the caller puts the modem's symbols here */
    coopdsm_complex* impulses;             /* one antenna's symbols, with zeros between them */
} burst_shaper;

/* How a user bends its burst to arrive in step with the other's. All zero for no change. */
typedef struct {
    double delay;   /* samples, from 0 to 1 */
    double stretch; /* the burst lasts 1 + stretch times as long */
    double carrier; /* cycles a symbol */
} burst_warp;

void burst_shaper_start(burst_shaper* shaper, arena* memory, const burst_format* format, int sender,
                        double amplitude);

/* Where the symbols go of a burst's frame number `index`, if each has so many. */
static inline void burst_shaper_place(const burst_shaper* shaper, int index, size_t symbols,
                                      coopdsm_complex** antennas)
{
    for (int antenna = 0; antenna < shaper->format->nt; antenna++)
        antennas[antenna] = shaper->data[antenna] + (size_t)index * symbols;
}

/* Room that an output array needs for a burst of `samples`, however it is warped. */
size_t burst_shaper_room(size_t samples);

/* Returns how many samples it wrote to each array. */
size_t burst_shape(burst_shaper* shaper, const burst_control* control, const burst_warp* warp,
                   coopdsm_complex* const* antennas);

#endif
