/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Each byte is an edge from the piece that it leaves to the one that it enters, and needs a column
 * that no other edge of either piece has. Every piece has 16 edges, so 16 columns are enough.
 */
#include "kernels/bits/routes.h"

#include <string.h>

enum { MOST_PIECES = MOST_ROUTED_BLOCKS * BLOCK_PIECES, FREE = UINT16_MAX };

typedef struct {
    /* By side, 0 for in and 1 for out. An edge is numbered by its place in the output. */
    uint16_t places[2][MOST_PIECES * PIECE_BYTES];
    uint16_t edges[2][MOST_PIECES][PIECE_BYTES];
} colouring;

static uint16_t* edges_beside(colouring* c, int side, size_t edge)
{
    return c->edges[side][c->places[side][edge] / PIECE_BYTES];
}

static size_t free_column(const uint16_t* edges)
{
    size_t column = 0;
    while (column + 1 < PIECE_BYTES && edges[column] != FREE)
        column++;
    return column;
}

/*
 * The column that is free where the edge starts may be taken where it ends. Then it changes places
 * with a free one there, all along the path that alternates between the two.
 */
static void add_edge(colouring* c, uint16_t edge)
{
    const size_t wanted = free_column(edges_beside(c, 0, edge));
    uint16_t* at = edges_beside(c, 1, edge);
    const size_t columns[2] = {wanted, at[wanted] == FREE ? wanted : free_column(at)};
    for (int side = 0; at; side = !side) {
        const uint16_t next = at[columns[side]];
        at[columns[side]] = at[columns[!side]];
        at[columns[!side]] = next;
        at = next == FREE ? NULL : edges_beside(c, side, next);
    }
    edges_beside(c, 0, edge)[wanted] = edges_beside(c, 1, edge)[wanted] = edge;
}

void routes_find(const uint32_t* indices, size_t rows, byte_routes* routes)
{
    const size_t size = (rows + BLOCK_ROWS - 1) / BLOCK_ROWS * BLOCK_BYTES;
    colouring c;
    memset(&c, 0xff, sizeof c);
    for (size_t i = 0; i < size; i++) {
        c.places[0][i] = (uint16_t)(i < rows * ROW_BYTES ? indices[i] : i);
        c.places[1][i] = (uint16_t)i;
        add_edge(&c, (uint16_t)i);
    }
    memset(routes->middle, NOT_FROM_HERE, sizeof routes->middle);
    for (size_t to = 0; to < size / PIECE_BYTES; to++)
        for (size_t column = 0; column < PIECE_BYTES; column++) {
            const size_t edge = c.edges[1][to][column];
            const size_t from = c.places[0][edge] / PIECE_BYTES;
            routes->first[from * PIECE_BYTES + column] = c.places[0][edge] % PIECE_BYTES;
            routes->middle[to / BLOCK_PIECES][column][from / BLOCK_PIECES * 2 + from % 2]
                          [to % 2 * PIECE_BYTES + to % BLOCK_PIECES / 2] = from % BLOCK_PIECES / 2;
            routes->last[edge] = (uint8_t)column;
        }
}
