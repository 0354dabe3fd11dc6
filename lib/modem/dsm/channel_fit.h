/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_DSM_CHANNEL_FIT_H
#define COOPDSM_MODEM_DSM_CHANNEL_FIT_H

/*
 * The M step for a drifting channel: a smooth H from the sums that each chunk of a frame gives.
 *
 * Model: H in chunk c is e^(j rotation c) G_c, where the rotation comes from a carrier offset and G
 * drifts slowly. With the chunk's sum A_c = sum Y E[S]^H and its energy e_c, column by column,
 *     G_c = sum_d memory^|c - d| e^(-j rotation d) A_d  /  sum_d memory^|c - d| e_d.
 * The rotation is the phase of the autocorrelation of A. The memory is chosen by leave-one-out
 * cross-validation: it is the one with which the other chunks best predict each chunk.
 */

#include "base/arena.h"
#include "kernels/detect/sequence/dsm_sequence.h"

typedef struct {
    size_t chunks;
    size_t nt;
    size_t nr;
    coopdsm_complex* sums; /* [chunk][nt][nr], as dsm_collect gives them */
    float* energies;       /* [chunk][nt] */
} chunk_sums;

void chunk_sums_init(chunk_sums* sums, arena* memory, size_t chunks, size_t nt, size_t nr);

typedef struct {
    chunk_sums steady;        /* the sums without the rotation */
    chunk_sums others;        /* weighted sums of all chunks but one */
    coopdsm_complex* channel; /* [chunk][nt][nr] */
    float* leverages;         /* [chunk][nt]: the weight of one block in its own column of H */
    float prior;      /* N0 over the power of an entry: the energy that the belief H = 0 is worth */
    float rotation;   /* of all of H in one chunk, from a carrier offset */
    float memory;     /* the weight of a chunk's neighbour */
    double explained; /* the fraction of the frame's energy that this H accounts for */
    float leverage;   /* their mean */
} channel_fit;

void channel_fit_init(channel_fit* fit, arena* memory, size_t chunks, size_t nt, size_t nr);

/* Finds the rotation and the memory. */
void channel_fit_choose(channel_fit* fit, const chunk_sums* sums, float noise);

void channel_fit_run(channel_fit* fit, const chunk_sums* sums);

/* The energy that the fitted H accounts for, if the frame's sums are these. */
double channel_fit_explained(const channel_fit* fit, const chunk_sums* sums);

/* The change of H over a chunk. */
void channel_fit_slope(const channel_fit* fit, size_t chunk, coopdsm_complex* slope);

/* a^H b */
static inline coopdsm_complex inner_product(const coopdsm_complex* a, const coopdsm_complex* b,
                                            size_t count)
{
    coopdsm_complex sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += conjf(a[i]) * b[i];
    return sum;
}

static inline coopdsm_complex phasor_at(float angle)
{
    return complex_of(cosf(angle), sinf(angle));
}

#endif
