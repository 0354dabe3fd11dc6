/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Plain loads and stores: gather and scatter instructions are no quicker. */
#include "kernels/bits/reorder.h"

void gather_bytes(const void* in, const uint32_t* indices, size_t count, void* out)
{
    KERNEL(look_up_bytes)(in, indices, count, out);
}

void gather_floats(const float* restrict in, const uint32_t* indices, size_t count,
                   float* restrict out)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        out[i] = in[indices[i]];
}

void scatter_bytes(const void* restrict in, const uint32_t* indices, size_t count,
                   void* restrict out)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        ((uint8_t*)out)[indices[i]] = ((const uint8_t*)in)[i];
}

void scatter_floats(const float* restrict in, const uint32_t* indices, size_t count,
                    float* restrict out)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        out[indices[i]] = in[i];
}
