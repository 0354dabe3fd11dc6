/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_CONVOLUTIONAL_LANE_LAYOUT_H
#define COOPDSM_CODES_CONVOLUTIONAL_LANE_LAYOUT_H

#include "base/numbers.h"
#include "kernels/simd/dispatch.h"

#include <string.h>

/*
 * Where the steps of a trellis lie in rows of ROW_BYTES. With one window, row k holds step k of a
 * frame a lane. With more, one frame is cut into a window a lane, and padded in front with steps
 * that are known to be zero.
 */
typedef struct {
    size_t length;
    size_t element; /* bytes a lane */
    size_t windows;
    size_t rows;
    size_t padding;
} lane_layout;

/* As many windows as fit a row, but none shorter than `shortest`. */
static inline lane_layout lane_layout_of(size_t length, size_t element, size_t shortest)
{
    const size_t wanted = MAX(1, MIN(ROW_BYTES / element, length / shortest));
    const size_t rows = divide_up(length, wanted);
    const size_t windows = divide_up(length, rows);
    return (lane_layout){length, element, windows, rows, rows * windows - length};
}

static inline size_t layout_lanes(const lane_layout* layout)
{
    return ROW_BYTES / layout->element;
}

/* The index, in lanes from the first row's start, of a step. */
static inline uint32_t layout_place(const lane_layout* layout, size_t step)
{
    const size_t padded = step + layout->padding;
    return (uint32_t)(padded % layout->rows * layout_lanes(layout) + padded / layout->rows);
}

/* Turns a permutation of steps into one of lanes, and its inverse. Padding stays where it is. */
static inline void layout_permute(const lane_layout* layout, const uint32_t* places,
                                  const uint32_t* permutation, uint32_t* forward, uint32_t* inverse)
{
    for (uint32_t lane = 0; lane < layout->rows * layout_lanes(layout); lane++)
        forward[lane] = inverse[lane] = lane;
    for (size_t i = 0; i < layout->length; i++) {
        forward[places[i]] = places[permutation[i]];
        inverse[places[permutation[i]]] = places[i];
    }
}

/*
 * Hands each window's last state metrics to the window that follows (or, going backwards, comes
 * before). `from` may be `to`. The window at the frame's edge gets nothing.
 */
static inline void layout_pass_on(const lane_layout* layout, bool forward, size_t states,
                                  const char* from, char* to)
{
    const size_t step = layout->element;
    for (size_t at = 0; at < states * ROW_BYTES; at += ROW_BYTES)
        memmove(to + at + (forward ? step : 0), from + at + (forward ? 0 : step),
                (layout->windows - 1) * step);
}

#endif
