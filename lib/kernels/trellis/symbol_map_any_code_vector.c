/* SPDX-License-Identifier: GPL-3.0-or-later */
#define KEEP_LOOPS_ROLLED
#include "kernels/trellis/symbol_map_recursions.h"

void KERNEL_NAME(symbol_map_any_code)(const symbol_map_job* job)
{
    run_code(job->code, job->log_map, job);
}
