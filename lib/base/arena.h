/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BASE_ARENA_H
#define COOPDSM_BASE_ARENA_H

#include "base/error.h"

#include <stdbool.h>

/*
 * All the memory of one object, freed at once. Allocate everything, then ask arena_status once.
 * A zeroed arena is empty, and an arena may be stored inside memory that it owns.
 */
typedef struct {
    struct arena_block* blocks;
    bool exhausted;
} arena;

/* Zeroed, aligned to 64 bytes, and followed by 64 spare bytes for vector loads. NULL on failure. */
void* arena_allocate(arena* memory, size_t count, size_t size);
#define ARENA_NEW(memory, type, count) ((type*)arena_allocate(memory, count, sizeof(type)))

void arena_release(arena* memory);

static inline coopdsm_status arena_status(const arena* memory)
{
    return memory->exhausted ? OUT_OF_MEMORY() : COOPDSM_OK;
}

/* A zeroed struct whose first member is the arena that owns it. NULL on failure. */
void* arena_create_owner(size_t size);

/*
 * The body of a _create function: makes *handle, runs `init`, and returns. A failure leaves NULL.
 */
#define ARENA_CONSTRUCT(handle, init)                                                              \
    do {                                                                                           \
        *(handle) = arena_create_owner(sizeof **(handle));                                         \
        if (!*(handle))                                                                            \
            return OUT_OF_MEMORY();                                                                \
        const coopdsm_status constructed = (init);                                                 \
        if (constructed != COOPDSM_OK) {                                                           \
            arena_release(&(*(handle))->memory);                                                   \
            *(handle) = NULL;                                                                      \
        }                                                                                          \
        return constructed;                                                                        \
    } while (0)

#endif
