/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIGNAL_NOISE_H
#define COOPDSM_KERNELS_SIGNAL_NOISE_H

/* Counter-based random numbers: Threefry-4x32 with 13 rounds, and Box-Muller on top of it. */

#include "kernels/simd/dispatch.h"

/* Streams with different keys or frames are independent. */
typedef struct {
    uint32_t key[4];
    uint64_t frame;
} random_stream;

/* `purpose` tells apart the uses of one seed, and `index` the antennas or links of one use. */
static inline random_stream random_stream_of(uint64_t seed, uint32_t purpose, uint32_t index,
                                             uint64_t frame)
{
    return (random_stream){{(uint32_t)seed, (uint32_t)(seed >> 32), purpose, index}, frame};
}

/*
 * A group is 16 counters, one a lane. Counter 16 g + i is (its low and high word, the frame's low
 * and high word), and its output word w is word 16 w + i of group g.
 */
enum { THREEFRY_ROUNDS = 13, GROUP_WORDS = 64, GROUP_SAMPLES = 32 };
static const uint32_t THREEFRY_PARITY = 0x1bd11bda;
static const int THREEFRY_ROTATIONS[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5},
                                             {6, 20},  {17, 11}, {25, 10}, {18, 20}};

/* Writes GROUP_WORDS uniform words a group. */
typedef void random_words_kernel(const random_stream* stream, uint64_t first_group, size_t groups,
                                 uint32_t* words);
KERNEL_DECLARE(random_words)

/*
 * Writes GROUP_SAMPLES complex Gaussians a group, with E|x|^2 = deviation^2. Sample 16 h + i comes
 * from words 2h and 2h + 1 of lane i. The radius takes 40 bits, so the tails reach 7.5 sigma.
 */
typedef void random_gaussians_kernel(const random_stream* stream, uint64_t first_group,
                                     size_t groups, float deviation, coopdsm_complex* samples);
KERNEL_DECLARE(random_gaussians)

#endif
