/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIGNAL_MIX_H
#define COOPDSM_KERNELS_SIGNAL_MIX_H

#include "kernels/simd/dispatch.h"

typedef struct {
    int nt;
    int nr;
    size_t count;
    const coopdsm_complex* const* in;
    coopdsm_complex* const* out;
    size_t offset; /* into every array of `in` and `out` */
    /* H[rx][tx]. With a pitch, each entry is an array over the symbols, that far from the next. */
    const coopdsm_complex* gains;
    size_t pitch;
} mix_job;

/* out += H in */
typedef void mix_kernel(const mix_job* job);
KERNEL_DECLARE(mix)

#endif
