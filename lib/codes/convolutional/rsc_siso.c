/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/convolutional/rsc_siso.h"

enum {
    CHUNK_STEPS = 256,

    /* Shorter windows cannot rely on the last run's metrics, and run their recursions twice. */
    SELF_SUFFICIENT_STEPS = 48,
    WARM_UP_STEPS = 32,
};

static size_t states_of(const rsc_siso* siso)
{
    return (size_t)1 << siso->code.memory;
}

static size_t metrics_size(const rsc_siso* siso)
{
    return states_of(siso) * ROW_BYTES;
}

void rsc_siso_init(rsc_siso* siso, arena* memory, rsc_code code, bcjr_arithmetic arithmetic,
                   lane_layout layout, bool unchunked)
{
    *siso = (rsc_siso){.code = code, .arithmetic = arithmetic, .layout = layout};
    siso->chunk =
        unchunked ? layout.rows : divide_up(layout.rows, MAX(1, layout.rows / CHUNK_STEPS));

    siso->alpha = arena_allocate(memory, 1, metrics_size(siso));
    siso->beta = arena_allocate(memory, 1, metrics_size(siso));
    siso->end = arena_allocate(memory, 1, metrics_size(siso));
    siso->carried = arena_allocate(memory, 3, metrics_size(siso));
    siso->scratch = arena_allocate(memory, siso->chunk * (states_of(siso) + 1), ROW_BYTES);
}

/* In the first `lanes` lanes, rules out every state but 0. */
static void pin_to_zero(const rsc_siso* siso, size_t lanes, char* metrics)
{
    for (size_t state = 0; state < states_of(siso); state++) {
        char* row = metrics + state * ROW_BYTES;
        if (siso->arithmetic == BCJR_BYTES)
            memset(row, state ? INT8_MIN : 0, lanes);
        else
            for (size_t lane = 0; lane < lanes; lane++)
                ((float*)(void*)row)[lane] = state ? -100 * FLOAT_LLR_LIMIT : 0;
    }
}

void rsc_siso_reset(rsc_siso* siso)
{
    const lane_layout* layout = &siso->layout;
    memset(siso->alpha, 0, metrics_size(siso));
    memset(siso->beta, 0, metrics_size(siso));
    pin_to_zero(siso, layout->windows > 1 ? 1 : layout_lanes(layout), siso->alpha);
    siso->fresh = true;
}

void rsc_siso_read_tail(rsc_siso* siso)
{
    const lane_layout* layout = &siso->layout;
    const size_t steps = (size_t)siso->code.memory;
    pin_to_zero(siso, layout_lanes(layout), siso->end);
    const bcjr_job job = {.code = siso->code,
                          .arithmetic = siso->arithmetic,
                          .width = layout->windows > 1 ? layout->element : ROW_BYTES,
                          .steps = steps,
                          .inputs = {siso->tail},
                          .input_count = 1,
                          .parity = siso->tail + steps * ROW_BYTES,
                          .beta = siso->end};
    KERNEL(bcjr)(&job);
    for (size_t at = 0; at < metrics_size(siso); at += ROW_BYTES)
        memcpy(siso->beta + at + (layout->windows - 1) * layout->element, siso->end + at,
               job.width);
}

/* Finds where windows start by running the recursions over their neighbours. */
static void warm_up(rsc_siso* siso, bcjr_job job)
{
    const lane_layout* layout = &siso->layout;
    const size_t size = metrics_size(siso);
    char* alpha = siso->carried;
    char* beta = siso->carried + size;
    job.extrinsic = NULL;
    if (siso->carries_state || layout->rows < SELF_SUFFICIENT_STEPS) {
        job.steps = layout->rows;
        job.alpha = memcpy(alpha, siso->alpha, size);
        job.beta = memcpy(beta, siso->beta, size);
        KERNEL(bcjr)(&job);
    } else {
        job.steps = WARM_UP_STEPS;
        job.beta = memset(beta, 0, size);
        KERNEL(bcjr)(&job);
        job.first = layout->rows - WARM_UP_STEPS;
        job.beta = NULL;
        job.alpha = memset(alpha, 0, size);
        KERNEL(bcjr)(&job);
    }
    layout_pass_on(layout, true, states_of(siso), alpha, siso->alpha);
    layout_pass_on(layout, false, states_of(siso), beta, siso->beta);
}

static void find_chunk_end(const rsc_siso* siso, bcjr_job job)
{
    job.first += job.steps;
    job.steps = MIN(WARM_UP_STEPS, siso->layout.rows - job.first);
    job.alpha = job.extrinsic = NULL;
    if (job.first + job.steps == siso->layout.rows)
        memcpy(job.beta, siso->beta, metrics_size(siso));
    else
        memset(job.beta, 0, metrics_size(siso));
    if (job.steps > 0)
        KERNEL(bcjr)(&job);
}

void rsc_siso_run(rsc_siso* siso, bcjr_job job)
{
    const lane_layout* layout = &siso->layout;
    const size_t size = metrics_size(siso);
    job.code = siso->code;
    job.arithmetic = siso->arithmetic;
    job.parity = siso->parity;
    job.scratch = siso->scratch;
    const size_t warm_ups =
        siso->carries_state ? layout->windows : siso->fresh || layout->rows < SELF_SUFFICIENT_STEPS;
    for (size_t i = 0; i < warm_ups && i + 1 < layout->windows; i++)
        warm_up(siso, job);
    siso->fresh = false;

    char* first_beta = siso->carried + size;
    job.alpha = memcpy(siso->carried, siso->alpha, size);
    for (job.first = 0; job.first < layout->rows; job.first += job.steps) {
        job.steps = MIN(siso->chunk, layout->rows - job.first);
        job.beta = job.first ? first_beta + size : first_beta;
        find_chunk_end(siso, job);
        KERNEL(bcjr)(&job);
    }
    if (layout->windows > 1) {
        layout_pass_on(layout, true, states_of(siso), job.alpha, siso->alpha);
        layout_pass_on(layout, false, states_of(siso), first_beta, siso->beta);
    }
}
