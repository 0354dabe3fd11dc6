/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The two usual codes get recursions of their own, with the state metrics in registers. */
#include "kernels/trellis/bcjr_recursions.h"

void KERNEL_NAME(bcjr)(const bcjr_job* job)
{
    if (job->code.feedback == 07 && job->code.forward == 05)
        run_code((rsc_code){2, 07, 05}, job);
    else if (job->code.feedback == 013 && job->code.forward == 015)
        run_code((rsc_code){3, 013, 015}, job);
    else
        KERNEL_NAME(bcjr_any_code)(job);
}
