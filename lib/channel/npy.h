/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CHANNEL_NPY_H
#define COOPDSM_CHANNEL_NPY_H

/* Reads arrays of numbers that numpy.save wrote, in versions 1 to 3 of its format. */

#include "base/error.h"

#include <stdbool.h>

enum { NPY_MAX_AXES = 8 };

typedef struct {
    int axes;
    size_t shape[NPY_MAX_AXES];
    size_t count;
    bool first_axis_fastest;
    bool is_complex;
    bool big_endian;
    size_t part_bytes; /* of a real number, or of half a complex one: 4 or 8 */
    const uint8_t* data;
} npy_array;

/* The array points into `bytes`. A message says what is wrong, but not where. */
coopdsm_status npy_parse(const uint8_t* bytes, size_t size, npy_array* array);

/* `index` counts with the last axis fastest, however the file is ordered. */
double _Complex npy_element(const npy_array* array, size_t index);

#endif
