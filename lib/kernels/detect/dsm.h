/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_DSM_H
#define COOPDSM_KERNELS_DETECT_DSM_H

/* Two-block detection of differential spatial modulation, with a block in each lane. */

#include "base/numbers.h"
#include "kernels/detect/bit_span.h"

enum { DSM_MAX_NT = 8, DSM_MAX_POINTS = 16, DSM_MAX_BLOCK_BITS = 47, QAM_RINGS = 3 };

/* Above four antennas: what all but the last four slots of a permutation choose. */
typedef struct {
    uint8_t halves[2]; /* p(0) DSM_MAX_NT + p(1), and so for p(2) and p(3). A missing slot has 0 */
    uint8_t unused;    /* the set of antennas that it leaves, a bit each */
} dsm_prefix;

typedef struct {
    int nt;
    int index_bits;
    int symbol_bits;
    const uint8_t* permutations; /* [rank][slot] */
    const dsm_prefix* prefixes;  /* of every 24th rank */
    const coopdsm_complex* points;
} dsm_alphabet;

/* A frame as real arrays over its blocks, the reference block first. */
typedef struct {
    int nt;
    int nr;
    size_t blocks; /* without the reference block */
    size_t pitch;  /* at least blocks + 1 + ROW_FLOATS; the rest of each array is 0 */
    float* values;
} dsm_frame;

/* The real parts of one slot on one antenna. The imaginary ones follow after `pitch`. */
static inline float* dsm_frame_plane(const dsm_frame* frame, int slot, int antenna)
{
    return frame->values + (size_t)(slot * frame->nr + antenna) * 2 * frame->pitch;
}

static inline coopdsm_complex dsm_frame_sample(const dsm_frame* frame, int slot, int antenna,
                                               size_t block)
{
    const float* plane = dsm_frame_plane(frame, slot, antenna) + block;
    return complex_of(plane[0], plane[frame->pitch]);
}

/* y^H y' for two columns, each given by its slot and block. */
static inline coopdsm_complex dsm_frame_match(const dsm_frame* frame, int slot, size_t block,
                                              int other_slot, size_t other_block)
{
    coopdsm_complex sum = 0;
    for (int r = 0; r < frame->nr; r++)
        sum += conjf(dsm_frame_sample(frame, slot, r, block)) *
               dsm_frame_sample(frame, other_slot, r, other_block);
    return sum;
}

/*
 * The log-likelihood of a QAM symbol s, given y and the column y' of the block before, is
 * offset + now |y|^2 + before |y'|^2 + match Re(y^H y' s).
 */
typedef struct {
    float offset;
    float now;
    float before;
    float match;
} qam_weights;

/* Ring 0 is the innermost. */
static inline int qam_ring(coopdsm_complex point)
{
    return (power_of(point) > 0.6f) + (power_of(point) > 1.4f);
}

static inline float qam_ring_power(int ring)
{
    return ring == 0 ? 0.2f : ring == 1 ? 1.0f : 1.8f;
}

typedef struct {
    dsm_alphabet alphabet;
    dsm_frame frame;
    summing rule;
    float scale;       /* for PSK, the log-likelihood is scale Re(y^H y' s) */
    float typical_llr; /* of a symbol against its nearest neighbour, without noise */
    /* For QAM only: ln P(ring) as [slot][ring][block], with the frame's pitch. */
    float* rings;
    qam_weights weights[QAM_RINGS][QAM_RINGS]; /* [ring of y'][ring of s] */
    bit_span span;
    float* scratch; /* dsm_scratch_rows rows */
} dsm_job;

enum { DSM_PERMUTATION_ROWS = 2560 };

/* The scratch that a sum over the permutations needs. */
static inline size_t dsm_permutation_rows(int nt)
{
    return nt > 4 ? DSM_PERMUTATION_ROWS : 0;
}

static inline size_t dsm_scratch_rows(const dsm_alphabet* alphabet)
{
    return dsm_permutation_rows(alphabet->nt) +
           ((size_t)(alphabet->nt * alphabet->nt) << alphabet->symbol_bits);
}

typedef void dsm_detect_kernel(const dsm_job* job);
KERNEL_DECLARE(dsm_detect)

/*
 * For QAM: writes to `rings` what the blocks up to each one say of its rings. Unless it is NULL,
 * `noise` gets the variance that the likeliest symbols leave over.
 */
typedef void dsm_track_rings_kernel(const dsm_job* job, float* noise);
KERNEL_DECLARE(dsm_track_rings)

/* Fills the frame from one array an antenna. NaN becomes 0. Returns the mean power of a sample. */
typedef float dsm_split_kernel(const coopdsm_complex* const* antennas, const dsm_frame* frame);
KERNEL_DECLARE(dsm_split)

/*
 * With PSK, Y Y^H would be the same in every block but for the noise. This is its variance per
 * entry and slot, over power^2, and estimates 1 - (signal / power)^2.
 */
typedef float dsm_gram_variance_kernel(const dsm_frame* frame, float power);
KERNEL_DECLARE(dsm_gram_variance)

#endif
