/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIMD_SUMMING_H
#define COOPDSM_KERNELS_SIMD_SUMMING_H

#include <stdbool.h>

/* How a detector adds probabilities in the log domain. */
typedef enum {
    SUM_MAX,     /* max-log */
    SUM_LOG_MAP, /* log-MAP */
    SUM_ROUGH,   /* the larger, plus a straight line that is within 0.08 of the true correction */
} summing;

#define ROUGH_SUM_SLOPE 0.25f
#define ROUGH_SUM_REACH 2.5f

static inline summing summing_of(bool log_map)
{
    return log_map ? SUM_LOG_MAP : SUM_MAX;
}

#endif
