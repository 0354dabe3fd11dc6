/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/trellis/symbol_map_recursions.h"

void KERNEL_NAME(symbol_map)(const symbol_map_job* job)
{
    const tcm_code usual = {3, 013, 02, 04};
    if (job->code.h0 != usual.h0 || job->code.h1 != usual.h1 || job->code.h2 != usual.h2)
        KERNEL_NAME(symbol_map_any_code)(job);
    else if (job->log_map)
        run_code(usual, true, job);
    else
        run_code(usual, false, job);
}
