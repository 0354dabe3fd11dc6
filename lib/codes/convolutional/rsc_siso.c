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

static bool in_bytes(const rsc_siso* siso)
{
    return siso->arithmetic == BCJR_BYTES;
}

static void run_kernel(const bcjr_job* job)
{
    (job->arithmetic == BCJR_BYTES ? KERNEL(bcjr_bytes) : KERNEL(bcjr))(job);
}

/* In bytes, the first chunk takes what is left over, so that the others are whole. */
static size_t chunks_of(const rsc_siso* siso)
{
    return in_bytes(siso) ? MAX(1, siso->layout.rows / siso->chunk)
                          : divide_up(siso->layout.rows, siso->chunk);
}

static size_t chunk_length(const rsc_siso* siso, size_t first)
{
    const size_t rows = siso->layout.rows;
    return in_bytes(siso) && first == 0 ? rows - (chunks_of(siso) - 1) * siso->chunk
                                        : MIN(siso->chunk, rows - first);
}

void rsc_siso_init_like(rsc_siso* siso, arena* memory, const rsc_siso* first)
{
    *siso = *first;
    siso->alpha = arena_allocate(memory, 1, metrics_size(siso));
    siso->beta = arena_allocate(memory, 1, metrics_size(siso));
    siso->end = arena_allocate(memory, 1, metrics_size(siso));
    if (in_bytes(siso))
        siso->checkpoints = arena_allocate(memory, chunks_of(siso), metrics_size(siso));
}

void rsc_siso_init(rsc_siso* siso, arena* memory, rsc_code code, bcjr_arithmetic arithmetic,
                   lane_layout layout, bool unchunked)
{
    rsc_siso shared = {.code = code, .arithmetic = arithmetic, .layout = layout};
    shared.chunk = unchunked           ? layout.rows
                   : in_bytes(&shared) ? CHUNK_STEPS
                                       : divide_up(layout.rows, MAX(1, layout.rows / CHUNK_STEPS));
    shared.carried = arena_allocate(memory, 3, metrics_size(&shared));
    const size_t steps = MAX(layout.rows, RSC_MAX_MEMORY);
    /* The tail and a warm-up use it too. */
    const size_t longest = MAX(chunk_length(&shared, 0), SELF_SUFFICIENT_STEPS);
    shared.scratch = arena_allocate(memory, longest * (states_of(&shared) + 2), ROW_BYTES);
    if (in_bytes(&shared))
        shared.natural_order = ARENA_NEW(memory, uint32_t, steps);
    for (uint32_t step = 0; step < steps && shared.natural_order; step++)
        shared.natural_order[step] = step;
    rsc_siso_init_like(siso, memory, &shared);
}

/* In the first `lanes` lanes, rules out every state but 0. */
static void pin_to_zero(const rsc_siso* siso, size_t lanes, char* metrics)
{
    for (size_t state = 0; state < states_of(siso); state++) {
        char* row = metrics + state * ROW_BYTES;
        if (in_bytes(siso))
            memset(row, state ? UINT8_MAX : 0, lanes);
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
    if (in_bytes(siso))
        memset(siso->checkpoints, 0, chunks_of(siso) * metrics_size(siso));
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
                          .order = siso->natural_order,
                          .parity = siso->tail + steps * ROW_BYTES,
                          .beta = siso->end,
                          .scratch = siso->scratch};
    run_kernel(&job);
    for (size_t at = 0; at < metrics_size(siso); at += ROW_BYTES)
        memcpy(siso->beta + at + (layout->windows - 1) * layout->element, siso->end + at,
               job.width);
}

/* Finds where windows start by running the recursions over their neighbours. Returns whether
 * another time could change them further. */
static bool warm_up(rsc_siso* siso, bcjr_job job)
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
        run_kernel(&job);
    } else {
        job.steps = WARM_UP_STEPS;
        job.beta = memset(beta, 0, size);
        run_kernel(&job);
        job.first = layout->rows - WARM_UP_STEPS;
        job.beta = NULL;
        job.alpha = memset(alpha, 0, size);
        run_kernel(&job);
    }
    const size_t step = layout->element;
    const size_t passed = (layout->windows - 1) * step;
    bool changed = !siso->carries_state;
    for (size_t at = 0; at < size && !changed; at += ROW_BYTES)
        changed = memcmp(alpha + at, siso->alpha + at + step, passed) != 0 ||
                  memcmp(beta + at + step, siso->beta + at, passed) != 0;
    layout_pass_on(layout, true, states_of(siso), alpha, siso->alpha);
    layout_pass_on(layout, false, states_of(siso), beta, siso->beta);
    return changed;
}

static void find_chunk_end(const rsc_siso* siso, bcjr_job job, size_t chunk)
{
    const size_t size = metrics_size(siso);
    job.first += job.steps;
    job.steps =
        MIN(in_bytes(siso) ? BYTE_RUN_UP_STEPS : WARM_UP_STEPS, siso->layout.rows - job.first);
    job.alpha = job.extrinsic = NULL;
    if (job.first + job.steps == siso->layout.rows)
        memcpy(job.beta, siso->beta, size);
    else if (in_bytes(siso))
        memcpy(job.beta, siso->checkpoints + (chunk + 1) * size, size);
    else
        memset(job.beta, 0, size);
    if (job.steps > 0)
        run_kernel(&job);
}

/* layout_pass_on for bytes and in place, after which the frame's edges get their metrics back. */
static void pass_on_bytes(const rsc_siso* siso)
{
    const size_t last = siso->layout.windows - 1;
    const size_t size = metrics_size(siso);
    char* alpha = siso->alpha;
    char* beta = siso->beta;
    const char* end = siso->end;
    memmove(alpha + 1, alpha, size - 1);
    memmove(beta, beta + 1, size - 1);
    for (size_t at = 0; at < size; at += ROW_BYTES) {
        ((uint8_t*)alpha)[at] = at ? UINT8_MAX : 0;
        beta[at + last] = end[at];
    }
}

/* The usual case of one frame in bytes, whose runs are so short that copying metrics would show. */
static void run_short_windows(const rsc_siso* siso, bcjr_job* job)
{
    void* extrinsic = job->extrinsic;
    job->first = 0;
    job->steps = siso->layout.rows;
    job->alpha = siso->alpha;
    job->beta = siso->beta;
    for (int pass = 0; pass < 2; pass++) {
        job->extrinsic = pass ? extrinsic : NULL;
        run_kernel(job);
        pass_on_bytes(siso);
    }
}

void rsc_siso_run(rsc_siso* siso, bcjr_job job)
{
    const lane_layout* layout = &siso->layout;
    const size_t size = metrics_size(siso);
    job.code = siso->code;
    job.arithmetic = siso->arithmetic;
    job.parity = siso->parity;
    job.scratch = siso->scratch;
    job.order = job.order ? job.order : siso->natural_order;
    if (in_bytes(siso) && layout->windows > 1 && layout->rows < SELF_SUFFICIENT_STEPS) {
        run_short_windows(siso, &job);
        siso->fresh = false;
        return;
    }
    const size_t warm_ups =
        siso->carries_state ? layout->windows : siso->fresh || layout->rows < SELF_SUFFICIENT_STEPS;
    for (size_t i = 0; i < warm_ups && i + 1 < layout->windows; i++)
        if (!warm_up(siso, job))
            break;
    siso->fresh = false;

    char* first_beta = siso->carried + size;
    job.alpha = memcpy(siso->carried, siso->alpha, size);
    job.first = 0;
    for (size_t chunk = 0; job.first < layout->rows; chunk++, job.first += job.steps) {
        job.steps = chunk_length(siso, job.first);
        job.beta = chunk ? first_beta + size : first_beta;
        job.checkpoint = chunk && in_bytes(siso) ? siso->checkpoints + chunk * size : NULL;
        find_chunk_end(siso, job, chunk);
        run_kernel(&job);
    }
    if (layout->windows > 1) {
        layout_pass_on(layout, true, states_of(siso), job.alpha, siso->alpha);
        layout_pass_on(layout, false, states_of(siso), first_beta, siso->beta);
    }
}
