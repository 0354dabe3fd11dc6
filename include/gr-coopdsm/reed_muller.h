/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_REED_MULLER_H
#define COOPDSM_REED_MULLER_H

#include <gr-coopdsm/settings.h>

/**
 * @file
 * The search for the best distributed Reed-Muller code.
 */

/** The most bits in a word, the source's and the relay's together. */
#define COOPDSM_RM_MAX_LENGTH 256

/** A way for the relay to choose its bits, and the code that the destination then sees. */
typedef struct {
    /** A value for the setting rm-selection: "4,7,9,10,11", or "1+3,2+7+9,..." for a linear map. */
    char selection[4096];
    /** How many codewords have each weight. */
    uint64_t weights[COOPDSM_RM_MAX_LENGTH + 1];
    uint64_t reserved[4]; /**< Must be zero. */
} coopdsm_rm_candidate;

/** Which codes to search among. */
typedef enum {
    COOPDSM_RM_GIVEN = 0,       /**< no search: the code that rm-selection names */
    COOPDSM_RM_SELECTIONS = 1,  /**< all selections if there are at most `trials`, else a search */
    COOPDSM_RM_LINEAR_MAPS = 2, /**< a search among maps that leave the relay's half decodable */
} coopdsm_rm_space;

/**
 * Finds the codes with the fewest words of low weight. It allocates while it runs, and fails for a
 * code with more than 2^26 words.
 * @param settings Reads rm-code, rm-construction, and rm-selection or seed.
 * @param space Which codes to search among.
 * @param trials The most codes to weigh.
 * @param[out] best The codes found, the best first.
 * @param capacity The room in `best`.
 * @param[out] found How many it wrote.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_rm_search(const coopdsm_settings* settings,
                                             coopdsm_rm_space space, uint64_t trials,
                                             coopdsm_rm_candidate* best, size_t capacity,
                                             size_t* found);

#endif
