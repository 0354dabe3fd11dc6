/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/bits/reorder.h"

void bytes_to_rows_plain(const int8_t* sequences, size_t stride, size_t length,
                         const uint32_t* order, int8_t* rows)
{
    for (size_t i = 0; i < length; i++)
        for (size_t lane = 0; lane < ROW_BYTES; lane++)
            rows[(size_t)order[i] * ROW_BYTES + lane] = sequences[lane * stride + i];
}

void rows_to_bytes_plain(const int8_t* rows, size_t length, int8_t* sequences, size_t stride)
{
    for (size_t i = 0; i < length; i++)
        for (size_t lane = 0; lane < ROW_BYTES; lane++)
            sequences[lane * stride + i] = rows[i * ROW_BYTES + lane];
}
