/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The two usual codes get recursions of their own. Others share one for each memory, which looks up
 * the costs of the branches. Apart, the functions leave the compiler more registers.
 */
#include "kernels/trellis/bcjr_byte_recursions.h"

#define RECURSIONS(name, memory, feedback, forward, known)                                         \
    static __attribute__((noinline)) void name(const bcjr_job* job)                                \
    {                                                                                              \
        run_bytes((rsc_code){memory, feedback, forward}, known, job);                              \
    }

RECURSIONS(run_7_5, 2, 07, 05, true)
RECURSIONS(run_13_15, 3, 013, 015, true)
RECURSIONS(run_memory_1, 1, job->code.feedback, job->code.forward, false)
RECURSIONS(run_memory_2, 2, job->code.feedback, job->code.forward, false)
RECURSIONS(run_memory_3, 3, job->code.feedback, job->code.forward, false)
RECURSIONS(run_memory_4, 4, job->code.feedback, job->code.forward, false)

void KERNEL_NAME(bcjr_bytes)(const bcjr_job* job)
{
    static bcjr_kernel* const by_memory[RSC_MAX_MEMORY] = {run_memory_1, run_memory_2, run_memory_3,
                                                           run_memory_4};
    if (job->code.feedback == 07 && job->code.forward == 05)
        run_7_5(job);
    else if (job->code.feedback == 013 && job->code.forward == 015)
        run_13_15(job);
    else
        by_memory[job->code.memory - 1](job);
}
