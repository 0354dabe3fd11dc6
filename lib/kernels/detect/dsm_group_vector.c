/* SPDX-License-Identifier: GPL-3.0-or-later */
/* BPSK gets recursions of its own for each number of antennas, with their loops unrolled. */
#include "kernels/detect/dsm_group_recursions.h"

void KERNEL_NAME(dsm_group)(const dsm_sequence_job* job)
{
    if (job->grid->phases != 2)
        KERNEL_NAME(dsm_any_group)(job);
    else if (job->alphabet.nt == 4)
        run_shape((dsm_shape){4, 2, 1}, job);
    else if (job->alphabet.nt == 3)
        run_shape((dsm_shape){3, 2, 1}, job);
    else
        run_shape((dsm_shape){2, 2, 1}, job);
}
