/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_DSM_SEQUENCE_H
#define COOPDSM_KERNELS_DETECT_DSM_SEQUENCE_H

/*
 * Detection of DSM as a sequence, given an estimate of H. Each column of S_k is an antenna and a
 * phase, and S_k = S_(k-1) X_k is a recursive code on these.
 *
 * Blocks, the reference block too, come in chunks of ROW_FLOATS. A chunk's table has a row a value:
 * real and imaginary parts as [slot][antenna], then an energy an antenna. Two tables have that
 * shape. `matches` holds 2 h^H y / noise and |h|^2 / noise; `means` holds E[S] and E|S|^2.
 */

#include "kernels/detect/dsm.h"

enum { DSM_MAX_ENTRIES = DSM_MAX_NT * DETECTOR_MAX_NR, DSM_MAX_PHASES = 40 };

static inline size_t dsm_table_rows(int nt)
{
    return (size_t)nt * (size_t)(2 * nt + 1);
}

/* The values that an entry of S can take: a phase and, for QAM, a ring. */
typedef struct {
    int phases;
    int rings;
    coopdsm_complex phasors[DSM_MAX_PHASES];
    float radii[QAM_RINGS];
    float ring_probabilities[QAM_RINGS];
    uint8_t step_of[DSM_MAX_POINTS]; /* by label */
    uint8_t ring_of[DSM_MAX_POINTS];
} dsm_phase_grid;

/* Likelihoods of one block: [slot][antenna][ring][phase]. */
static inline size_t dsm_likelihood_rows(const dsm_phase_grid* grid, int nt)
{
    return (size_t)(nt * nt) * (size_t)(grid->rings * grid->phases);
}

typedef struct {
    const dsm_frame* frame;
    const dsm_phase_grid* grid;
    size_t chunk;
    float* matches; /* of this chunk, as are the means */
    float* means;
    float* scratch; /* dsm_likelihood_rows + 2^(nt + 1) rows */
} dsm_chunk;

/* H in the middle of the chunk, and its change over a chunk, as [transmit][receive antenna]. */
typedef void dsm_match_kernel(const dsm_chunk* chunk, const coopdsm_complex* channel,
                              const coopdsm_complex* slope, float noise);
KERNEL_DECLARE(dsm_match)

/* Means from each block by itself. Returns the log-likelihood, less what is the same for any H. */
typedef float dsm_guess_kernel(const dsm_chunk* chunk);
KERNEL_DECLARE(dsm_guess)

/* Sums Y E[S]^H, laid out as H, and each antenna's energy over the chunk. */
typedef void dsm_collect_kernel(const dsm_chunk* chunk, coopdsm_complex* sums, float* energies);
KERNEL_DECLARE(dsm_collect)

/* Sums |E[S]|^2 for each antenna: how much of its energy is known, as if it were pilots. */
typedef void dsm_known_energy_kernel(const dsm_chunk* chunk, float* energies);
KERNEL_DECLARE(dsm_known_energy)

/* Takes amounts[antenna] times the means off the matches. */
typedef void dsm_discount_kernel(const dsm_chunk* chunk, const float* amounts);
KERNEL_DECLARE(dsm_discount)

/*
 * A forward-backward pass, with a window of the frame in each lane. Windows overlap by one block,
 * and start from what their neighbours found in the pass before.
 */
typedef struct {
    dsm_alphabet alphabet;
    const dsm_phase_grid* grid;
    bit_span span;
    size_t chunks;  /* the tables have one more, which is spare, and 0 in `matches` */
    size_t windows; /* a multiple of ROW_FLOATS */
    size_t steps;   /* of a window */
    size_t states;
    const float* matches;
    float* means;
    /* [forward, backward][state][windows + 1], without the likelihood of the block at the edge. */
    const float* edges;
    float* next_edges;
    /*
     * The whole group: the slot of each antenna in every order, and [order][rank] the one before.
     */
    const uint8_t* orders;
    const uint8_t* earlier;
    /* Columns alone: the weight of p(t) = j, kept between passes. nt^2 floats a window and step. */
    float* pairings;
    /* If above 0, only what the samples add to the prior is kept, and only up to this many nats. */
    float evidence_limit;
    float* scratch;
} dsm_sequence_job;

static inline size_t dsm_sequence_scratch_rows(const dsm_sequence_job* job)
{
    const size_t likelihoods = dsm_likelihood_rows(job->grid, job->alphabet.nt);
    return (job->steps + 2) * (job->states + likelihoods + DSM_MAX_BLOCK_BITS) + 5 * job->states +
           dsm_scratch_rows(&job->alphabet);
}

/* Exact BCJR over all nt! M^nt elements of the group. For PSK, and at most 4 antennas. */
typedef void dsm_group_kernel(const dsm_sequence_job* job);
KERNEL_DECLARE(dsm_group)

/* Belief propagation with a message a column, so nt^2 M states. */
typedef void dsm_columns_kernel(const dsm_sequence_job* job);
KERNEL_DECLARE(dsm_columns)

#endif
