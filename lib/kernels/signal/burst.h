/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIGNAL_BURST_H
#define COOPDSM_KERNELS_SIGNAL_BURST_H

/* The hot loops of the burst layer. Counts are multiples of ROW_FLOATS. */

#include "kernels/simd/dispatch.h"

enum {
    SAMPLES_A_SYMBOL = 2,
    PULSE_TAPS = 26,
    PULSE_CENTRE = 12, /* the tap under the peak, without a fractional delay */
    CHIRP_SYMBOLS = 48,
    CHIRP_ROWS = 7,      /* rows that the chirps starting in one row reach into */
    MATCH_SYMBOLS = 256, /* the most that match_symbols makes at once */
    WORD_STEPS = 64,     /* of the header's trellis, tail included */
    WORD_RATE = 5,       /* coded bits a step */
    WORD_STATES = 64,
};

typedef struct {
    _Alignas(ROW_BYTES) float re[ROW_FLOATS];
    float im[ROW_FLOATS];
} complex_row;

/*
 * Zeroes an I or Q that is not finite or absurdly large. Returns the variance, and writes the mean.
 */
typedef float clean_samples_kernel(coopdsm_complex* samples, size_t count, coopdsm_complex* mean);
KERNEL_DECLARE(clean_samples)

typedef void offset_samples_kernel(coopdsm_complex* samples, size_t count, coopdsm_complex offset);
KERNEL_DECLARE(offset_samples)

/* out[i] = sum of taps[t] in[i + t] */
typedef void filter_samples_kernel(const coopdsm_complex* in, const float taps[PULSE_TAPS],
                                   size_t count, coopdsm_complex* out);
KERNEL_DECLARE(filter_samples)

/*
 * The same for taps that are symmetric about PULSE_CENTRE, of which it leaves out the faint ends.
 */
typedef void filter_roughly_kernel(const coopdsm_complex* in, const float taps[PULSE_TAPS],
                                   size_t count, coopdsm_complex* out);
KERNEL_DECLARE(filter_roughly)

/* out[i] += in[i] phasors[i % 16] step^(i / 16) */
typedef void add_rotated_kernel(const coopdsm_complex* in, const complex_row* phasors,
                                coopdsm_complex step, size_t count, coopdsm_complex* out);
KERNEL_DECLARE(add_rotated)

/*
 * up[i] += weights[i / 16] |sum of conj(chirp[k]) z[i + 2k]|^2, for a chirp that reads the same
 * backwards. `down` gets the same for conj(z), from the same four sums.
 */
typedef void score_chirp_kernel(const float* re, const float* im, const coopdsm_complex* chirp,
                                const float* weights, size_t count, float* up, float* down);
KERNEL_DECLARE(score_chirp)

/* Lane i of `sum` is the sum over k < count of known[k][i] z[i + 2k]. */
typedef void correlate_lags_kernel(const float* re, const float* im, const complex_row* known,
                                   size_t count, complex_row* sum);
KERNEL_DECLARE(correlate_lags)

/* power[bin][i] += weight |sum over k < count of phasors[k][bin] rows[k][i]|^2, for 16 bins. */
typedef void score_bins_kernel(const complex_row* rows, const complex_row* phasors, size_t count,
                               float weight, float power[ROW_FLOATS][ROW_FLOATS]);
KERNEL_DECLARE(score_bins)

/* A carrier to multiply by: its values at 16 even and 16 odd samples, and its rotation in 32. */
typedef struct {
    complex_row even;
    complex_row odd;
    coopdsm_complex step;
} carrier_rows;

typedef struct {
    bool conjugate; /* the result */
    bool rough;     /* leaves out the taps' faint ends, as filter_roughly does */
} match_style;

/* out[k] = sum of taps[t] carrier[2k + t] in[2k + t]. Reads 2 count + 32 samples. */
typedef void match_symbols_kernel(const coopdsm_complex* in, const carrier_rows* carrier,
                                  const float taps[PULSE_TAPS], match_style style, size_t count,
                                  coopdsm_complex* out);
KERNEL_DECLARE(match_symbols)

/* sums[row] = sum over i < 16 of conj(known[starts[row] + i]) symbols[starts[row] + i] */
typedef void correlate_rows_kernel(const coopdsm_complex* symbols, const coopdsm_complex* known,
                                   const int* starts, size_t rows, coopdsm_complex* sums);
KERNEL_DECLARE(correlate_rows)

/* gains[row] = sums[row] / 16, and gains[row] known is subtracted from the row's symbols. */
typedef void remove_rows_kernel(coopdsm_complex* symbols, const coopdsm_complex* known,
                                const int* starts, size_t rows, coopdsm_complex* gains);
KERNEL_DECLARE(remove_rows)

/*
 * Viterbi's forward pass from state 0, for a code whose generators all have both end taps. State s
 * goes to s / 2 + 32 u. signs[g][j] is +1 if generator g gives 1 from state 2j with u = 0, else -1.
 * margins[step][state] is positive if the survivor comes from the odd state. Returns the metric of
 * state 0 at the end.
 */
typedef float viterbi_forward_kernel(const float* llrs,
                                     const float signs[WORD_RATE][WORD_STATES / 2],
                                     float margins[WORD_STEPS][WORD_STATES]);
KERNEL_DECLARE(viterbi_forward)

#endif
