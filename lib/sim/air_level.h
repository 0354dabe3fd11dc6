/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SIM_AIR_LEVEL_H
#define COOPDSM_SIM_AIR_LEVEL_H

#include "sim/level.h"

/* Fails if the air or its stations cannot be made as the simulation now describes them. */
coopdsm_status air_level_check(coopdsm_simulation* sim);

#endif
