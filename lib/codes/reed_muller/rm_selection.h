/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_REED_MULLER_RM_SELECTION_H
#define COOPDSM_CODES_REED_MULLER_RM_SELECTION_H

#include "codes/reed_muller/reed_muller.h"

/* Sets the map from a value of rm-selection. */
coopdsm_status rm_code_select(rm_code* code, const char* selection, uint64_t seed);

#endif
