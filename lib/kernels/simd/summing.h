/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIMD_SUMMING_H
#define COOPDSM_KERNELS_SIMD_SUMMING_H

#include <stdbool.h>

/* How a detector adds probabilities in the log domain. */
typedef enum {
    SUM_MAX,     /* max-log */
    SUM_LOG_MAP, /* log-MAP */
    SUM_ROUGH,   /* the larger, plus a cubic that is within 0.04 of the true correction */
} summing;

/* max(ROOT - SLOPE d, 0)^3 has the value and slope of ln(1 + e^-d) at 0, which faint LLRs need. */
#define ROUGH_SUM_ROOT 0.885f
#define ROUGH_SUM_SLOPE 0.21279f

static inline summing summing_of(bool log_map)
{
    return log_map ? SUM_LOG_MAP : SUM_MAX;
}

#endif
