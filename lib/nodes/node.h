/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_NODES_NODE_H
#define COOPDSM_NODES_NODE_H

#include "base/arena.h"

/* The body of a node's _create function. `init` may fail half-way, and `destroy` copes. */
#define CREATE_NODE(type, result, init, ...)                                                       \
    do {                                                                                           \
        REQUIRE(result);                                                                           \
        *(result) = NULL;                                                                          \
        REQUIRE(scheme);                                                                           \
        struct type* made = arena_create_owner(sizeof *made);                                      \
        if (!made)                                                                                 \
            return OUT_OF_MEMORY();                                                                \
        const coopdsm_status status = init(made, __VA_ARGS__);                                     \
        if (status == COOPDSM_OK)                                                                  \
            *(result) = made;                                                                      \
        else                                                                                       \
            type##_destroy(made);                                                                  \
        return status;                                                                             \
    } while (0)

#endif
