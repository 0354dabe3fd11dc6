/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_MATH_FFT_H
#define COOPDSM_PHY_MATH_FFT_H

/* FFTW at the one size that the receiver uses. Neither direction scales. */

#include <gr-coopdsm/base.h>

#include <stdbool.h>

enum { FFT_SIZE = 512 };

/* Makes the process's two plans, once. False if there was no memory for them. */
bool fft_prepare(void);

/* The arrays differ, and each starts on a 64-byte boundary. */
void fft_forward(const coopdsm_complex* in, coopdsm_complex* out);
void fft_backward(const coopdsm_complex* in, coopdsm_complex* out);

#endif
