/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_BURSTS_H
#define COOPDSM_AIR_BURSTS_H

#include "air/state.h"

/* Gives every sender an empty ring of so many bursts. */
coopdsm_status air_allocate_bursts(coopdsm_air* air, size_t capacity);
/* Lets each burst of a radio have this many samples, and keeps those that it has. */
coopdsm_status air_make_room(coopdsm_air* air, air_radio* radio, size_t room);

/* Puts an empty burst in place of the radio's oldest. */
air_burst* air_begin_burst(const coopdsm_air* air, air_radio* radio, int64_t time, uint64_t number);

/*
 * Appends samples as they leave the antennas, and returns whether any were cut off at full scale.
 * `gains` may be NULL, and so may the samples of an antenna that is silent.
 */
bool air_extend_burst(const coopdsm_air* air, air_radio* radio, air_burst* burst,
                      const coopdsm_complex* const* antennas, size_t count, const float* gains);

#endif
