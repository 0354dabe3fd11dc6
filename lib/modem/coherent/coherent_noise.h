/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_COHERENT_COHERENT_NOISE_H
#define COOPDSM_MODEM_COHERENT_COHERENT_NOISE_H

/*
 * Estimates N0 in a slot whose channel is known, y = H x + n, in two ways. The mean of |y - H x|^2
 * for the nearest x is right while decisions are. The moment E|y|^2 - E|H x|^2 has no bias at any
 * SNR, but scatters with the signal's power.
 */

#include <gr-coopdsm/modem.h>

/* Enough for an estimate within 5 %. */
enum { ESTIMATE_BLOCKS = 512 };

typedef struct {
    int nr;
    int columns; /* of H */
    int active;  /* how many of them send at once */
    int uses;    /* of the channel, by one block */
    size_t blocks;
    int block_bits;
} noise_window;

/* The mean signal power per antenna, never 0. */
float coherent_signal(const coopdsm_observation* observation, noise_window window);

/* `fit` is the sum over the blocks of |y|^2 - |y - Hx|^2 for the nearest x. */
float coherent_noise(const coopdsm_observation* observation, noise_window window, double fit);

static inline size_t channel_stride(const coopdsm_observation* observation, int columns, int nr)
{
    return observation->channel_count > 1 ? (size_t)columns * (size_t)nr : 0;
}

#endif
