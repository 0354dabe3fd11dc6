/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_SERIAL_SERIAL_CODE_H
#define COOPDSM_CODES_SERIAL_SERIAL_CODE_H

/*
 * A serial concatenation that is matched to its inner code: DSM's recursion, or an accumulator.
 *
 * An iterative receiver converges if the outer code's EXIT curve stays clear of the inner one's,
 * and any area between the two is lost. A recursive inner code at a low SNR starts near 0 and rises
 * late. So the outer code has to give something back from very little, which repetition does, and
 * need not be strong. Everything here is part of the on-air format.
 */

#include "codes/serial/accumulator.h"

typedef enum {
    /* Every bit m_k, and every sum m_k + m_(k-1). */
    PROFILE_CHAIN,
    /* The (7, 5) code at rate 1/2. */
    PROFILE_RSC,
    /*
     * Most bits once, three in ten twice, one in eleven eight times, and a thirteenth of the (13,
     * 15) code's parity. The often repeated bits are found first, and then serve the inner code as
     * pilots.
     */
    PROFILE_IRREGULAR,
    /* The (23, 35) code at rate 1/2. */
    PROFILE_STRONG,
} serial_profile;

typedef struct {
    size_t info_bits;
    serial_profile profile;
    int parts;
    uint64_t seed;
} serial_design;

/* The first part has rate 1/2. Each further one is the information bits again. */
typedef struct {
    outer_code outer;
    part_lists lists;
    uint32_t* interleavers[CODE_MAX_PARTS]; /* between each part's list and the inner code */
} serial_code;

coopdsm_status serial_code_init(serial_code* code, arena* memory, const serial_design* design);

#endif
