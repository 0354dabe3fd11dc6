/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The most used groups get recursions of their own, with their loops unrolled. */
#include "kernels/detect/sequence/dsm_group_recursions.h"

void KERNEL_NAME(dsm_group)(const dsm_sequence_job* job)
{
    if (job->grid->phases == 4 && job->alphabet.nt == 2)
        run_shape(narrow_shape(2, 4), job);
    else if (job->grid->phases != 2)
        KERNEL_NAME(dsm_any_group)(job);
    else if (job->alphabet.nt == 4)
        run_shape(narrow_shape(4, 2), job);
    else if (job->alphabet.nt == 3)
        run_shape(narrow_shape(3, 2), job);
    else
        run_shape(narrow_shape(2, 2), job);
}
