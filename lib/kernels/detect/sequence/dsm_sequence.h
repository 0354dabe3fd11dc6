/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SEQUENCE_DSM_SEQUENCE_H
#define COOPDSM_KERNELS_DETECT_SEQUENCE_DSM_SEQUENCE_H

/*
 * Detection of DSM as a sequence, given an estimate of H. Each column of S_k is an antenna and a
 * phase, and S_k = S_(k-1) X_k is a recursive code on these.
 *
 * A table has a row of all the frame's blocks, the reference block too, for each value: real and
 * imaginary parts as [slot][antenna], then an energy an antenna. Two tables have that shape.
 * `matches` holds 2 h^H y / noise and |h|^2 / noise; `means` holds E[S] and E|S|^2. With BPSK the
 * imaginary parts are not needed, and stay 0. H is fitted to chunks of ROW_FLOATS blocks.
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
    size_t pitch;   /* of the tables' rows */
    float* matches; /* from this chunk on, as are the means */
    float* means;
    float* scratch; /* 2^(nt + 1) rows */
} dsm_chunk;

/* H in the middle of the chunk, and its change over a chunk, as [transmit][receive antenna]. */
typedef void dsm_match_kernel(const dsm_chunk* chunk, const coopdsm_complex* channel,
                              const coopdsm_complex* slope, float noise);
KERNEL_DECLARE(dsm_match)

/*
 * The same with the two-block detector's estimate of H: each column of the block before, times the
 * gain of its likeliest ring. The reference block takes the one after it. `rings` is as in dsm_job,
 * or NULL for PSK, which takes the first gain. Returns the energy of the chunk's samples.
 */
typedef float dsm_match_neighbours_kernel(const dsm_chunk* chunk, const float* rings,
                                          const float* gains, float noise);
KERNEL_DECLARE(dsm_match_neighbours)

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
    bit_span span;  /* with priors and room for the blocks of all windows */
    size_t blocks;  /* of the frame. Beyond them, `matches` is 0 */
    size_t pitch;   /* of the tables' rows, above windows * steps */
    size_t windows; /* a multiple of ROW_FLOATS */
    size_t steps;   /* of a window */
    size_t states;
    const float* matches;
    float* means;
    /* [forward, backward][state][windows + 1], without the likelihood of the block at the edge. */
    const float* edges;
    float* next_edges;
    /* The whole group: the slot of each antenna in every order of the antennas. */
    const uint8_t* orders;
    const uint8_t* earlier; /* [order][rank]: the order of the block before */
    const uint8_t* later;   /* and of the block after */
    /* Columns alone: the weight of p(t) = j, kept between passes. nt^2 floats a window and step. */
    float* pairings;
    /* If above 0, only what the samples add to the prior is kept, and only up to this many nats. */
    float evidence_limit;
    float* scratch;
} dsm_sequence_job;

/* What is kept of each step: table, likelihoods, states, bit weights, and nt^2 rows to spare. */
static inline size_t dsm_record_rows(const dsm_sequence_job* job)
{
    const int nt = job->alphabet.nt;
    return dsm_table_rows(nt) + dsm_likelihood_rows(job->grid, nt) + job->states +
           (size_t)(2 * job->span.block_bits + nt * nt);
}

/* The records come first. */
static inline size_t dsm_sequence_scratch_rows(const dsm_sequence_job* job)
{
    return (job->steps + 1) * dsm_record_rows(job) + 8 * job->states +
           dsm_permutation_rows(job->alphabet.nt);
}

enum { DSM_SHORTEST_WINDOW = 6, DSM_LONGEST_WINDOW = 24 };

static inline size_t dsm_window_count(size_t blocks)
{
    return ROW_FLOATS * divide_up(blocks, (size_t)ROW_FLOATS * DSM_LONGEST_WINDOW);
}

static inline size_t dsm_window_steps(size_t blocks)
{
    return MAX(divide_up(blocks, dsm_window_count(blocks)), DSM_SHORTEST_WINDOW);
}

/* An odd number of cache lines, so that the rows do not compete for a set of the cache. */
static inline size_t dsm_table_pitch(size_t blocks)
{
    return (divide_up(dsm_window_count(blocks) * dsm_window_steps(blocks) + 1, ROW_FLOATS) | 1) *
           ROW_FLOATS;
}

/* Exact BCJR over all nt! M^nt elements of the group. For PSK, and at most 4 antennas. */
typedef void dsm_group_kernel(const dsm_sequence_job* job);
KERNEL_DECLARE(dsm_group)

/* Belief propagation with a message a column, so nt^2 M states. */
typedef void dsm_columns_kernel(const dsm_sequence_job* job);
KERNEL_DECLARE(dsm_columns)

#endif
