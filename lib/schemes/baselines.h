/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_BASELINES_H
#define COOPDSM_SCHEMES_BASELINES_H

#include "schemes/scheme.h"

/* Gives a finished scheme the relay that the setting `forward` asks for, if it does. */
coopdsm_status add_baseline_relay(coopdsm_scheme* scheme, const coopdsm_settings* given);

#endif
