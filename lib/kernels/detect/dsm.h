/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_DSM_H
#define COOPDSM_KERNELS_DETECT_DSM_H

/* Two-block detection of differential spatial modulation, with a block in each lane. */

#include "base/numbers.h"
#include "kernels/detect/bit_span.h"

enum { DSM_MAX_NT = 8, DSM_MAX_POINTS = 16, DSM_MAX_BLOCK_BITS = 47, QAM_RINGS = 3 };

typedef struct {
    int nt;
    int index_bits;
    int symbol_bits;
    const uint8_t* permutations; /* [rank][slot] */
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

typedef struct {
    dsm_alphabet alphabet;
    dsm_frame frame;
    summing rule;
    float scale; /* for PSK, the log-likelihood is scale Re(y^H y' s) */
    /* For QAM only: ln P(ring) as [slot][ring][block], with the frame's pitch. */
    const float* rings;
    qam_weights weights[QAM_RINGS][QAM_RINGS]; /* [ring of y'][ring of s] */
    bit_span span;
    float* scratch; /* dsm_scratch_rows rows */
} dsm_job;

static inline size_t dsm_scratch_rows(const dsm_alphabet* alphabet)
{
    return ((size_t)1 << alphabet->index_bits) +
           ((size_t)(alphabet->nt * alphabet->nt) << alphabet->symbol_bits);
}

typedef void dsm_detect_kernel(const dsm_job* job);
KERNEL_DECLARE(dsm_detect)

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
