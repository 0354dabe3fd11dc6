/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/arena.h"

#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

struct arena_block {
    struct arena_block* next;
};

void* arena_allocate(arena* memory, size_t count, size_t size)
{
    struct arena_block* block = NULL;
    void* start = NULL;
    if (size == 0 || count < SIZE_MAX / 2 / size) {
        const size_t total = count * size + (size_t)2 * ALIGNMENT;
        if (posix_memalign(&start, ALIGNMENT, total) == 0)
            block = memset(start, 0, total);
    }
    if (!block) {
        memory->exhausted = true;
        return NULL;
    }
    block->next = memory->blocks;
    memory->blocks = block;
    return (char*)block + ALIGNMENT;
}

void arena_release(arena* memory)
{
    struct arena_block* block = memory->blocks;
    *memory = (arena){0};
    while (block) {
        struct arena_block* next = block->next;
        free(block);
        block = next;
    }
}

void* arena_create_owner(size_t size)
{
    arena memory = {0};
    arena* owner = arena_allocate(&memory, 1, size);
    if (owner)
        *owner = memory;
    return owner;
}
