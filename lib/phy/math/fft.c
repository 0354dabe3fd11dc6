/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/math/fft.h"

#include <fftw3.h>

#include <pthread.h>

static fftwf_plan forward, backward;

static void plan(void)
{
    /* GNU Radio's blocks plan their own transforms, in other threads. */
    fftwf_make_planner_thread_safe();
    _Alignas(64) fftwf_complex in[FFT_SIZE], out[FFT_SIZE];
    forward = fftwf_plan_dft_1d(FFT_SIZE, in, out, FFTW_FORWARD, FFTW_ESTIMATE);
    backward = fftwf_plan_dft_1d(FFT_SIZE, in, out, FFTW_BACKWARD, FFTW_ESTIMATE);
}

bool fft_prepare(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, plan);
    return forward && backward;
}

void fft_forward(const coopdsm_complex* in, coopdsm_complex* out)
{
    fftwf_execute_dft(forward, (fftwf_complex*)in, (fftwf_complex*)out);
}

void fft_backward(const coopdsm_complex* in, coopdsm_complex* out)
{
    fftwf_execute_dft(backward, (fftwf_complex*)in, (fftwf_complex*)out);
}
