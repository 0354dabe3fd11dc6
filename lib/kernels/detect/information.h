/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_INFORMATION_H
#define COOPDSM_KERNELS_DETECT_INFORMATION_H

/* What a detector's LLRs can tell a decoder. */

#include "kernels/simd/dispatch.h"

/*
 * An upper bound on the mutual information in bits between LLRs and their bits. For one LLR that is
 * 1 - h(1 / (1 + e^L)), which is at most tanh^2(L / 2), and so at most L^2 / (4 + 2 L^2 / 3) and 1.
 */
typedef float llr_most_information_kernel(const float* llrs, size_t count);
KERNEL_DECLARE(llr_most_information)

/*
 * A lower bound on sum_i ln 2 P(bits[i] | llrs[i]), in nats. It takes the parabola x / 2 - x^2 / 8
 * for ln(2 / (1 + e^-x)), and its tangents beyond -2 and 2.
 */
typedef float llr_least_evidence_kernel(const float* llrs, const uint8_t* bits, size_t count);
KERNEL_DECLARE(llr_least_evidence)

#endif
