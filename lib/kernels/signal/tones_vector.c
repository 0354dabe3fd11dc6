/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/signal/tones.h"
#include "kernels/simd/simd_complex.h"

INLINE vc phasor(vu angle)
{
    const vu opposite = (angle + (1u << 30)) & 1u << 31;
    const vc near = vc_phasor(__builtin_convertvector((vi)(angle ^ opposite), vf) *
                              (float)(2 * M_PI * 0x1p-32));
    return (vc){(vf)((vu)near.re ^ opposite), (vf)((vu)near.im ^ opposite)};
}

INLINE vc turned(vc value, vc turn)
{
    return (vc){value.re * turn.re - value.im * turn.im, value.re * turn.im + value.im * turn.re};
}

INLINE vu angles_at(const uint32_t* angles, size_t vector)
{
    vu some;
    memcpy(&some, angles + vector * LANES, sizeof some);
    return some;
}

/* Several distances at a time: one alone would wait on its own results. */
enum { STRANDS = 2 };

typedef struct {
    vc middles[TONES];
    vc turns[TONES / LANES]; /* e^j(d step) at the next distance, a tone a lane */
    vc inwards[TONES / LANES];
} tone_phasors;

INLINE void sum_pairs(tone_phasors* p, float amplitude, coopdsm_complex* before,
                      coopdsm_complex* after)
{
    float cosines[STRANDS][TONES];
    float sines[STRANDS][TONES];
    UNROLLED_FOR (size_t s = 0; s < STRANDS; s++)
        for (size_t v = 0; v < TONES / LANES; v++) {
            vf_store(cosines[s] + v * LANES, p->turns[v].re * amplitude);
            vf_store(sines[s] + v * LANES, p->turns[v].im * amplitude);
            p->turns[v] = turned(p->turns[v], p->inwards[v]);
        }
    vc even[STRANDS] = {0};
    vc odd[STRANDS] = {0};
#pragma GCC unroll 2
    for (size_t n = 0; n < TONES; n++)
        UNROLLED_FOR (size_t s = 0; s < STRANDS; s++) {
            even[s].re += p->middles[n].re * cosines[s][n];
            even[s].im += p->middles[n].im * cosines[s][n];
            odd[s].re += p->middles[n].re * sines[s][n];
            odd[s].im += p->middles[n].im * sines[s][n];
        }
    UNROLLED_FOR (size_t s = 0; s < STRANDS; s++) {
        vc_store(before + s * LANES, (vc){even[s].re + odd[s].im, even[s].im - odd[s].re});
        vc_store(after - s * LANES, (vc){even[s].re - odd[s].im, even[s].im + odd[s].re});
    }
}

/*
 * Two vectors of samples at the same distance d before and after the middle share their products.
 * If a tone is z in the middle, they get z cos(d step) -+ j z sin(d step).
 */
void KERNEL_NAME(sum_tones)(const tone_set* tones, size_t count, coopdsm_complex* sums)
{
    const uint32_t last = TONES_MAX_SAMPLES - LANES;
    tone_phasors p;
    uint32_t middles[TONES];
    for (size_t v = 0; v < TONES / LANES; v++) {
        const vu steps = angles_at(tones->steps, v);
        /* Half the way to the last vector. If that is half a cycle off, it is so twice. */
        const vu half_way = steps * last >> 1;
        const vu phases = angles_at(tones->phases, v) + half_way;
        memcpy(middles + v * LANES, &phases, sizeof phases);
        p.turns[v] = phasor(half_way);
        p.inwards[v] = phasor(-(steps * LANES));
    }
    for (size_t n = 0; n < TONES; n++)
        p.middles[n] = phasor((vu)vi_lanes() * tones->steps[n] + middles[n]);
    for (size_t at = 0; at < TONES_MAX_SAMPLES / 2 && at < count; at += (size_t)STRANDS * LANES)
        sum_pairs(&p, tones->amplitude, sums + at, sums + last - at);
}

/* The sums of neighbouring lanes. With eight lanes, each half of the vectors is by itself. */
INLINE vf sum_neighbours(vf a, vf b)
{
    const vc pairs = vc_of_pairs(a, b);
    return pairs.re + pairs.im;
}

/* Lane i of the result is the sum of vector i. The vectors are used up. */
INLINE vf sum_each(vf vectors[LANES])
{
    /* A queue in a ring: two leave it, and their sums join it. */
    UNROLLED_FOR (size_t i = 0; i + (LANES == 8 ? 2 : 1) < LANES; i++)
        vectors[i] = sum_neighbours(vectors[2 * i % LANES], vectors[(2 * i + 1) % LANES]);
#if LANES == 8
    return __builtin_shufflevector(vectors[4], vectors[5], 0, 1, 2, 3, 12, 13, 14, 15) +
           __builtin_shufflevector(vectors[4], vectors[5], 4, 5, 6, 7, 8, 9, 10, 11);
#else
    return vectors[(2 * LANES - 2) % LANES];
#endif
}

/* Here a lane holds a tone, not a sample. */
void KERNEL_NAME(sum_tones_briefly)(const tone_set* tones, size_t count, coopdsm_complex* sums)
{
    vc values[TONES / LANES];
    vc turns[TONES / LANES];
    for (size_t v = 0; v < TONES / LANES; v++) {
        values[v] = phasor(angles_at(tones->phases, v));
        turns[v] = phasor(angles_at(tones->steps, v));
    }
    for (size_t at = 0; at < count; at += LANES) {
        vf real[LANES];
        vf imaginary[LANES];
        for (size_t i = 0; i < LANES; i++) {
            vc sum = values[0];
            UNROLLED_FOR (size_t v = 0; v < TONES / LANES; v++) {
                sum = v ? (vc){sum.re + values[v].re, sum.im + values[v].im} : sum;
                values[v] = turned(values[v], turns[v]);
            }
            real[i] = sum.re;
            imaginary[i] = sum.im;
        }
        vc_store(sums + at,
                 (vc){sum_each(real) * tones->amplitude, sum_each(imaginary) * tones->amplitude});
    }
}
