/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIGNAL_BURST_MIMO_H
#define COOPDSM_KERNELS_SIGNAL_BURST_MIMO_H

/* The burst receiver's loops over several antennas. Counts are multiples of ROW_FLOATS. */

#include "kernels/simd/dispatch.h"

#include <gr-coopdsm/modem.h>

enum { ECHO_SHIFTS = 32, COMPLEX_IN_A_ROW = 6 };

/* The sum of conj(a[i]) b[i]. */
typedef coopdsm_complex dot_conjugate_kernel(const coopdsm_complex* a, const coopdsm_complex* b,
                                             size_t count);
KERNEL_DECLARE(dot_conjugate)

/* out[i] = sum over n < terms of factors[n] in[n][i]. `out` may be one of the inputs. */
typedef void combine_samples_kernel(const coopdsm_complex* const* in,
                                    const coopdsm_complex* factors, size_t terms, size_t count,
                                    coopdsm_complex* out);
KERNEL_DECLARE(combine_samples)

/* out[i] = weights[i] in[i], which may be the same array. Any count. */
typedef void weigh_samples_kernel(const coopdsm_complex* in, const float* weights, size_t count,
                                  coopdsm_complex* out);
KERNEL_DECLARE(weigh_samples)

/* out[i] += factor weights[i] in[i] */
typedef void add_weighted_kernel(const coopdsm_complex* in, const float* weights,
                                 coopdsm_complex factor, size_t count, coopdsm_complex* out);
KERNEL_DECLARE(add_weighted)

/* powers[i] = sum over the antennas of |in[antenna][i]|^2. Returns the largest. */
typedef float sample_powers_kernel(const coopdsm_complex* const* in, int antennas, size_t count,
                                   float* powers);
KERNEL_DECLARE(sample_powers)

/* powers[row] = sum over i < 16 of |in[16 row + i]|^2 */
typedef void row_powers_kernel(const coopdsm_complex* in, size_t count, float* powers);
KERNEL_DECLARE(row_powers)

/* sums[shift] += sum over k < 16 of conj(known[k]) in[k + shift]. From k = COMPLEX_IN_A_ROW on,
 * known[k] is real. */
typedef void correlate_shifts_kernel(const coopdsm_complex* known, const coopdsm_complex* in,
                                     coopdsm_complex sums[ECHO_SHIFTS]);
KERNEL_DECLARE(correlate_shifts)

/*
 * At each frequency, with Z = H^H (noise I + H V H^H)^-1: out = Z in, and `gram` is the sum
 * of Z H over all of them.
 */
typedef struct {
    int antennas; /* up to twice COOPDSM_MAX_NR */
    int columns;
    size_t count;
    size_t stride; /* from one entry of the channel to the next */
    float noise;
    const coopdsm_complex (*covariance)[COOPDSM_MAX_NT]; /* V */
    const coopdsm_complex* channel;                      /* [antenna][column][frequency] */
    const coopdsm_complex* const* in;
    coopdsm_complex* const* out;
} mmse_job;

typedef void mmse_filter_kernel(const mmse_job* job, coopdsm_complex gram[][COOPDSM_MAX_NT]);
KERNEL_DECLARE(mmse_filter)

/* A vector x that may have been sent. At most two of its entries are not zero. */
typedef struct {
    int columns[2];
    coopdsm_complex values[2];
    float log_prior;
    float energy; /* x^H J x */
} symbol_candidate;

/*
 * For one row of symbols, each with the log-likelihood 2 Re(x^H b) - reliability x^H J x: the
 * posterior mean of each entry of x, its mean square, and the chance that it is the first that a
 * candidate names. With two entries, also the mean of x[0] conj(x[1]).
 */
typedef struct {
    int columns;
    size_t count;
    int entries; /* 1, or 2 if every candidate has columns 0 and 1 */
    const symbol_candidate* candidates;
    const float* reliabilities;
    const coopdsm_complex* const* evidence; /* b */
    coopdsm_complex* const* means;
    float* powers;  /* [column][stride] */
    float* chances; /* the same */
    size_t stride;
    coopdsm_complex* crosses;
} posterior_job;

typedef void symbol_posterior_kernel(const posterior_job* job);
KERNEL_DECLARE(symbol_posterior)

#endif
