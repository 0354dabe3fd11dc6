/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_REED_MULLER_RM_SISO_H
#define COOPDSM_CODES_REED_MULLER_RM_SISO_H

#include "codes/reed_muller/rm_decoder.h"
#include "codes/siso.h"

typedef struct {
    bool hard;
    int list_size;  /* for a code that is too large for maximum likelihood */
    int block_bits; /* of the metrics, if any will come */
    int parts;      /* 1 for the whole word, or 2 for its halves */
} rm_siso_options;

coopdsm_status rm_siso_init(siso_decoder* siso, arena* memory, const rm_code* code,
                            const rm_siso_options* options);

#endif
