/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Whatever a file holds, every element of an array that is accepted lies within it. */
#include "channel/npy.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    npy_array array;
    if (npy_parse(data, size, &array) != COOPDSM_OK)
        return 0;
    const size_t bytes = array.count * array.part_bytes * (array.is_complex ? 2 : 1);
    if (array.data < data || bytes > size - (size_t)(array.data - data))
        abort();
    for (size_t i = 0; i < array.count; i++)
        npy_element(&array, i);
    return 0;
}
