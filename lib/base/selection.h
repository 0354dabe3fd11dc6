/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BASE_SELECTION_H
#define COOPDSM_BASE_SELECTION_H

#include <stddef.h>

/* The value that would stand at `rank` if they were sorted. It reorders them. */
float select_rank(float* values, ptrdiff_t count, ptrdiff_t rank);

#endif
