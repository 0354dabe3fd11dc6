/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_FAMILIES_SERIAL_H
#define COOPDSM_SCHEMES_FAMILIES_SERIAL_H

/* What the files of the serial family have in common. */

#include "codes/serial/serial_code.h"
#include "schemes/receivers/exit_class.h"

/*
 * With an accumulator, the mother codeword goes on after the outer code's with each sender's sums.
 */
typedef struct {
    serial_code code;
    bool accumulates;
    part_lists inputs; /* of each inner code: the outer code's bits, interleaved */
} serial_scheme;

extern const exit_class serial_stages;

#endif
