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
        struct type* node = arena_create_owner(sizeof *node);                                      \
        if (!node)                                                                                 \
            return OUT_OF_MEMORY();                                                                \
        const coopdsm_status status = init(node, __VA_ARGS__);                                     \
        if (status == COOPDSM_OK)                                                                  \
            *(result) = node;                                                                      \
        else                                                                                       \
            type##_destroy(node);                                                                  \
        return status;                                                                             \
    } while (0)

#endif
