/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/signal/tones.h"
#include "kernels/simd/simd_complex.h"

/* Several tones at a time: one alone would wait on its own results. */
enum { STRANDS = 4 };

INLINE vc phasor(vu angle)
{
    const vu opposite = (angle + (1u << 30)) & 1u << 31;
    const vc near = vc_phasor(__builtin_convertvector((vi)(angle ^ opposite), vf) *
                              (float)(2 * M_PI * 0x1p-32));
    return (vc){(vf)((vu)near.re ^ opposite), (vf)((vu)near.im ^ opposite)};
}

void KERNEL_NAME(sum_tones)(const tone_set* tones, size_t count, coopdsm_complex* sums)
{
    coopdsm_complex phasors[TONES]; /* from one vector of samples to the next */
    for (size_t n = 0; n < TONES; n += LANES) {
        vu steps;
        memcpy(&steps, tones->steps + n, sizeof steps);
        vc_store(phasors + n, phasor(steps * LANES));
    }
    const size_t vectors = (count + LANES - 1) / LANES;
    vc totals[TONES_MAX_SAMPLES / LANES] = {0};
    for (size_t n = 0; n < TONES; n += STRANDS) {
        vc tone[STRANDS];
        UNROLLED_FOR (size_t s = 0; s < STRANDS; s++)
            tone[s] = phasor((vu)vi_lanes() * tones->steps[n + s] + tones->phases[n + s]);
        for (size_t v = 0; v < vectors; v++)
            UNROLLED_FOR (size_t s = 0; s < STRANDS; s++) {
                totals[v].re += tone[s].re;
                totals[v].im += tone[s].im;
                tone[s] = vc_add_product(vc_all(0), tone[s], vc_all(phasors[n + s]));
            }
    }
    for (size_t v = 0; v < vectors; v++)
        vc_store(sums + v * LANES,
                 (vc){totals[v].re * tones->amplitude, totals[v].im * tones->amplitude});
}
