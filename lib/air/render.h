/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_RENDER_H
#define COOPDSM_AIR_RENDER_H

#include "air/state.h"

/* A radio's next `count` samples, a multiple of AIR_CHUNK, before its converter clips them. */
void air_render(coopdsm_air* air, int receiver, size_t count, coopdsm_complex* const* antennas);
/* Whether an overflow takes the radio's next COOPDSM_AIR_STEP samples. Ask once for each step. */
bool air_loses_step(coopdsm_air* air, int receiver);

#endif
