/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/numbers.h"
#include "kernels/signal/noise.h"

static uint32_t rotate(uint32_t word, int places)
{
    return word << places | word >> (32 - places);
}

static void threefry(const random_stream* stream, uint64_t counter, uint32_t x[4])
{
    const uint32_t* k = stream->key;
    const uint32_t key[5] = {k[0], k[1], k[2], k[3], THREEFRY_PARITY ^ k[0] ^ k[1] ^ k[2] ^ k[3]};
    x[0] = key[0] + (uint32_t)counter;
    x[1] = key[1] + (uint32_t)(counter >> 32);
    x[2] = key[2] + (uint32_t)stream->frame;
    x[3] = key[3] + (uint32_t)(stream->frame >> 32);
    for (int round = 0; round < THREEFRY_ROUNDS; round++) {
        const int first = round % 2 ? 3 : 1;
        const int second = 4 - first;
        x[0] += x[first];
        x[first] = rotate(x[first], THREEFRY_ROTATIONS[round % 8][0]) ^ x[0];
        x[2] += x[second];
        x[second] = rotate(x[second], THREEFRY_ROTATIONS[round % 8][1]) ^ x[2];
        if (round % 4 == 3) {
            const int injection = round / 4 + 1;
            for (int i = 0; i < 4; i++)
                x[i] += key[(injection + i) % 5];
            x[3] += (uint32_t)injection;
        }
    }
}

void random_words_plain(const random_stream* stream, uint64_t first_group, size_t groups,
                        uint32_t* words)
{
    for (size_t group = 0; group < groups; group++)
        for (size_t lane = 0; lane < ROW_FLOATS; lane++) {
            uint32_t x[4];
            threefry(stream, (first_group + group) * ROW_FLOATS + lane, x);
            for (size_t w = 0; w < 4; w++)
                words[group * GROUP_WORDS + w * ROW_FLOATS + lane] = x[w];
        }
}

void random_gaussians_plain(const random_stream* stream, uint64_t first_group, size_t groups,
                            float deviation, coopdsm_complex* samples)
{
    for (size_t group = 0; group < groups; group++)
        for (size_t lane = 0; lane < ROW_FLOATS; lane++) {
            uint32_t x[4];
            threefry(stream, (first_group + group) * ROW_FLOATS + lane, x);
            for (size_t half = 0; half < 2; half++) {
                const uint32_t a = x[2 * half];
                const uint32_t b = x[2 * half + 1];
                const double uniform = ((a >> 1) + ((b & 511) + 0.5) / 512) * 0x1p-31;
                const double radius = deviation * sqrt(-log(uniform));
                const double angle = ((b >> 9) + 0.5) * 0x1p-23 * M_PI - M_PI / 2;
                samples[group * GROUP_SAMPLES + half * ROW_FLOATS + lane] = complex_of(
                    (float)(radius * cos(angle) * (a & 1 ? -1 : 1)), (float)(radius * sin(angle)));
            }
        }
}
