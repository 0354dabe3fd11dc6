/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_REED_MULLER_RM_MAJORITY_H
#define COOPDSM_CODES_REED_MULLER_RM_MAJORITY_H

#include "codes/reed_muller/reed_muller.h"

/* Reed's majority logic on hard bits, which are used up. Returns the coefficients by monomial. */
bitset rm_majority_decode(int order, int variables, uint8_t* bits);

#endif
