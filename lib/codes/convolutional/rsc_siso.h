/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_CONVOLUTIONAL_RSC_SISO_H
#define COOPDSM_CODES_CONVOLUTIONAL_RSC_SISO_H

/* A soft-in soft-out decoder of one RSC code, which remembers its state metrics between runs. */

#include "base/arena.h"
#include "codes/convolutional/lane_layout.h"
#include "kernels/trellis/bcjr.h"

typedef struct {
    rsc_code code;
    bcjr_arithmetic arithmetic;
    lane_layout layout;
    size_t chunk;

    bool fresh;
    /* The caller sets these three. */
    const char* parity;
    const char* tail;   /* the tail's input rows, then its parity rows; with windows, in lane 0 */
    bool carries_state; /* floats: carry the metrics through all windows before each run */
    char* alpha;        /* at the start of each window */
    char* beta;         /* at its end */
    char* end;          /* beta at the end of the frame */
    char* carried;      /* alpha, the first chunk's beta and the others', while they change */
    char* checkpoints;  /* bytes: for each chunk, the last run's beta a little after its start */
    char* scratch;
    uint32_t* natural_order; /* for bytes */
} rsc_siso;

/*
 * With `unchunked`, the recursions cover whole windows. Otherwise they work in chunks that fit the
 * cache, and the backward one takes a run-up to each chunk. In bytes that run-up is short, and
 * starts from the last run's metrics.
 */
void rsc_siso_init(rsc_siso* siso, arena* memory, rsc_code code, bcjr_arithmetic arithmetic,
                   lane_layout layout, bool unchunked);

/* Another decoder like `first`, which shares its scratch space and so cannot run beside it. */
void rsc_siso_init_like(rsc_siso* siso, arena* memory, const rsc_siso* first);

/* Forgets the last frame. */
void rsc_siso_reset(rsc_siso* siso);

/* For a terminated code, call this after a reset and when the tail changes. */
void rsc_siso_read_tail(rsc_siso* siso);

/* `job` gives width, inputs, order and outputs. */
void rsc_siso_run(rsc_siso* siso, bcjr_job job);

#endif
