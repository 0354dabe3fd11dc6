/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The size of the group is not known here, so unrolling would only cost compile time. */
#define KEEP_LOOPS_ROLLED
#include "kernels/detect/sequence/dsm_group_recursions.h"

void KERNEL_NAME(dsm_any_group)(const dsm_sequence_job* job)
{
    run_shape((dsm_shape){.nt = job->alphabet.nt, .phases = job->grid->phases, .rings = 1}, job);
}
