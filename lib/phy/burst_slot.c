/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Cuts a payload into its frames. */
#include "phy/burst_slot.h"

#include "phy/math/signals.h"

static float mean_power(const burst_slot* slot, const burst_frame* frame, size_t symbols)
{
    float energy = 0;
    for (int antenna = 0; antenna < slot->antennas; antenna++)
        energy += energy_of(frame->antennas[antenna], symbols);
    return energy / (float)(symbols * (size_t)slot->antennas);
}

void burst_slot_frame(const burst_slot* slot, int index, burst_frame* frame)
{
    const size_t symbols = slot->layout.data / (size_t)slot->layout.frames;
    const size_t start = (size_t)index * symbols;
    coopdsm_observation* observation = &frame->observation;
    *observation = slot->observation;
    observation->antennas = frame->antennas;
    for (int antenna = 0; antenna < slot->antennas; antenna++)
        frame->antennas[antenna] = slot->symbols[antenna] + start;
    if (slot->layout.columns && observation->channel_count > 1) {
        observation->channel += start * (size_t)(slot->antennas * slot->layout.columns);
        observation->channel_count = symbols;
    }
    if (slot->layout.columns)
        return;
    /* A channel may fade within a long burst, and DSM weighs a frame by its own power. */
    if (slot->has_plain_noise)
        observation->signal = fmaxf(mean_power(slot, frame, symbols) - observation->noise,
                                    0.1f * observation->signal);
    if (index > 0)
        observation->pilot_symbols = 0;
}
