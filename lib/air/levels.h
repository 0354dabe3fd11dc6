/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_LEVELS_H
#define COOPDSM_AIR_LEVELS_H

#include "air/state.h"

/* Whether the links between senders stand for the papers' ideal ones. */
static inline bool air_side_is_ideal(const coopdsm_air* air)
{
    return !settings_has(&air->link, "sr-fading");
}

/* Works out each path's SNR and each receiver's gain, after anything that they depend on. */
void air_set_levels(coopdsm_air* air);

#endif
