/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_VOLK_WARM_UP_H
#define COOPDSM_PHY_VOLK_WARM_UP_H

/*
 * VOLK picks a kernel's version on its first call, which allocates and is not safe between threads.
 * So whatever uses VOLK calls this when it is created. It runs each kernel of ours once a process.
 */
void volk_warm_up(void);

#endif
