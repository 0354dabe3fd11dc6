/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The number of states is not known here, so unrolling would only cost compile time. */
#define KEEP_LOOPS_ROLLED
#include "kernels/trellis/bcjr_recursions.h"

void KERNEL_NAME(bcjr_any_code)(const bcjr_job* job)
{
    run_code(job->code, job);
}
