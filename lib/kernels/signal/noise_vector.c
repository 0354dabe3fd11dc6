/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/signal/noise.h"
#include "kernels/simd/simd_complex.h"

/* Two vectors at a time: one alone would wait on its own results. */
enum { STRANDS = 2 };

INLINE vu rotate(vu word, int places)
{
    return word << places | word >> (32 - places);
}

INLINE void threefry(const random_stream* stream, uint64_t counter, vu x[STRANDS][4])
{
    const uint32_t* k = stream->key;
    const uint32_t key[5] = {k[0], k[1], k[2], k[3], THREEFRY_PARITY ^ k[0] ^ k[1] ^ k[2] ^ k[3]};
    UNROLLED_FOR (size_t s = 0; s < STRANDS; s++) {
        const uint64_t start = counter + s * LANES;
        x[s][0] = (vu)vi_lanes() + (key[0] + (uint32_t)start);
        x[s][1] = (vu){0} + (key[1] + (uint32_t)(start >> 32));
        x[s][2] = (vu){0} + (key[2] + (uint32_t)stream->frame);
        x[s][3] = (vu){0} + (key[3] + (uint32_t)(stream->frame >> 32));
    }
    UNROLLED_FOR (int round = 0; round < THREEFRY_ROUNDS; round++) {
        const int first = round % 2 ? 3 : 1;
        const int second = 4 - first;
        UNROLLED_FOR (size_t s = 0; s < STRANDS; s++) {
            x[s][0] += x[s][first];
            x[s][first] = rotate(x[s][first], THREEFRY_ROTATIONS[round % 8][0]) ^ x[s][0];
            x[s][2] += x[s][second];
            x[s][second] = rotate(x[s][second], THREEFRY_ROTATIONS[round % 8][1]) ^ x[s][2];
            if (round % 4 == 3) {
                const int injection = round / 4 + 1;
                UNROLLED_FOR (int i = 0; i < 4; i++)
                    x[s][i] += key[(injection + i) % 5] + (i == 3 ? (uint32_t)injection : 0);
            }
        }
    }
}

/* Box-Muller, in two steps. */
INLINE vf squared_radius(vu a, vu b)
{
    const vf coarse = __builtin_convertvector((vi)(a >> 1), vf);
    const vf fine = __builtin_convertvector((vi)(b & 511), vf) + 0.5f;
    return vf_abs(vf_log(coarse * 0x1p-31f + fine * 0x1p-40f));
}

INLINE vc gaussian(vu a, vu b, vf radius)
{
    const float pi = 3.14159265f;
    const vf x = __builtin_convertvector((vi)(b >> 9), vf) * (0x1p-23f * pi) - pi / 2;
    const vc direction = vc_phasor(x);
    return (vc){(vf)((vu)(radius * direction.re) ^ a << 31), radius * direction.im};
}

void KERNEL_NAME(random_words)(const random_stream* stream, uint64_t first_group, size_t groups,
                               uint32_t* words)
{
    const size_t counters = groups * ROW_FLOATS;
    for (size_t start = 0; start < counters; start += (size_t)STRANDS * LANES) {
        vu x[STRANDS][4];
        threefry(stream, first_group * ROW_FLOATS + start, x);
        for (size_t s = 0, at = start; s < STRANDS && at < counters; s++, at += LANES)
            for (size_t w = 0; w < 4; w++)
                memcpy(words + at / ROW_FLOATS * GROUP_WORDS + w * ROW_FLOATS + at % ROW_FLOATS,
                       &x[s][w], sizeof(vu));
    }
}

void KERNEL_NAME(random_gaussians)(const random_stream* stream, uint64_t first_group, size_t groups,
                                   float deviation, coopdsm_complex* samples)
{
    /* Short loops overlap their iterations better than one long one. */
    enum { CHUNK = 16 };
    _Alignas(ROW_BYTES) uint32_t words[CHUNK * GROUP_WORDS];
    _Alignas(ROW_BYTES) float squares[CHUNK * GROUP_SAMPLES];
    for (size_t done = 0; done < groups; done += CHUNK) {
        const size_t count = groups - done < CHUNK ? groups - done : CHUNK;
        KERNEL_NAME(random_words)(stream, first_group + done, count, words);
        for (size_t at = 0; at < count * GROUP_SAMPLES; at += ROW_FLOATS)
            FOR_EACH_SLICE (lane) {
                const uint32_t* pair = words + 2 * at + lane;
                vf_store(squares + at + lane,
                         squared_radius(*(const vu*)pair, *(const vu*)(pair + ROW_FLOATS)));
            }
        for (size_t at = 0; at < count * GROUP_SAMPLES; at += ROW_FLOATS)
            FOR_EACH_SLICE (lane) {
                const uint32_t* pair = words + 2 * at + lane;
                const vf radius = vf_sqrt(vf_load(squares + at + lane)) * deviation;
                vc_store(samples + done * GROUP_SAMPLES + at + lane,
                         gaussian(*(const vu*)pair, *(const vu*)(pair + ROW_FLOATS), radius));
            }
    }
}
