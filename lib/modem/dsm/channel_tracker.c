/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/dsm/channel_tracker.h"

#include <string.h>

enum { OPENING_STEPS = 3, MOST_SWEEPS = 20 };
/* EM has settled when a sweep adds less than this to the frame's log-likelihood. */
static const double SETTLED = 0.3;
/* The residual is a difference of float sums, which cannot resolve a smaller fraction of the power.
 */
static const float LEAST_NOISE = 1e-4f;

void dsm_tracker_init(dsm_tracker* t, arena* memory, const dsm_frame* frame,
                      const dsm_phase_grid* grid)
{
    const size_t nt = (size_t)frame->nt;
    const size_t nr = (size_t)frame->nr;
    *t = (dsm_tracker){
        .frame = frame, .grid = *grid, .chunks = divide_up(frame->blocks + 1, ROW_FLOATS)};
    const size_t rows = (t->chunks + 1) * dsm_table_rows(frame->nt);
    t->matches = arena_allocate(memory, rows, ROW_BYTES);
    t->means = arena_allocate(memory, rows, ROW_BYTES);
    t->scratch =
        arena_allocate(memory, dsm_likelihood_rows(grid, frame->nt) + (2u << nt), ROW_BYTES);
    chunk_sums_init(&t->sums, memory, t->chunks, nt, nr);
    chunk_sums_init(&t->trial, memory, t->chunks, nt, nr);
    channel_fit_init(&t->fit, memory, t->chunks, nt, nr);
}

static dsm_chunk chunk_at(const dsm_tracker* t, size_t chunk)
{
    const size_t start = chunk * dsm_table_rows(t->frame->nt) * ROW_FLOATS;
    return (dsm_chunk){t->frame, &t->grid, chunk, t->matches + start, t->means + start, t->scratch};
}

static void collect(const dsm_chunk* chunk, const chunk_sums* sums)
{
    const size_t column = chunk->chunk * sums->nt;
    KERNEL(dsm_collect)(chunk, sums->sums + column * sums->nr, sums->energies + column);
}

/* What the chunks so far say of H. */
typedef struct {
    coopdsm_complex channel[DSM_MAX_ENTRIES];
    float weights[DSM_MAX_NT];
    float rotation;
} running_channel;

/* One E step on one chunk. Returns its log-likelihood. */
static float examine(const dsm_tracker* t, size_t index, const running_channel* h, float noise,
                     const chunk_sums* sums)
{
    const dsm_chunk chunk = chunk_at(t, index);
    coopdsm_complex slope[DSM_MAX_ENTRIES];
    for (size_t i = 0; i < sums->nt * sums->nr; i++)
        slope[i] = h->channel[i] * complex_of(0, h->rotation);
    KERNEL(dsm_match)(&chunk, h->channel, slope, noise);
    const float evidence = KERNEL(dsm_guess)(&chunk);
    collect(&chunk, sums);
    return evidence;
}

/* Averages a chunk, times `phasor`, into H, whose past keeps `memory` times its weight. */
static void absorb(running_channel* h, const chunk_sums* sums, size_t chunk, float memory,
                   coopdsm_complex phasor)
{
    for (size_t n = 0, column = chunk * sums->nt; n < sums->nt; n++, column++) {
        const float past = memory * h->weights[n];
        h->weights[n] = past + sums->energies[column];
        const float scale = 1 / MAX(h->weights[n], 1e-3f);
        for (size_t r = 0; r < sums->nr; r++) {
            coopdsm_complex* entry = &h->channel[n * sums->nr + r];
            *entry = (*entry * past + sums->sums[column * sums->nr + r] * phasor) * scale;
        }
    }
}

/* The first block is H times the identity, in noise. The rest of its chunk then improves on that.
 */
static running_channel open_frame(const dsm_tracker* t)
{
    running_channel first = {0};
    const float shrink = fmaxf(1 - t->noise / t->power, 0.3f);
    for (int n = 0; n < t->frame->nt; n++) {
        first.weights[n] = 1;
        for (int r = 0; r < t->frame->nr; r++)
            first.channel[n * t->frame->nr + r] = dsm_frame_sample(t->frame, n, r, 0) * shrink;
    }
    running_channel h = first;
    for (int step = 0; step < OPENING_STEPS; step++) {
        examine(t, 0, &h, t->noise * (1 + shrink / (float)(step + 1)), &t->sums);
        h = first;
        absorb(&h, &t->sums, 0, 1, 1);
    }
    return h;
}

/* How quickly the channel may change. */
typedef struct {
    float memory;
    float phase_span; /* chunks that the common phase is fitted to with a line; 0 holds it still */
} drift;

/*
 * Goes through the frame, each chunk with the H that those before it predict. The log-likelihood
 * that it returns therefore gains nothing from fitting the noise.
 */
static double follow(const dsm_tracker* t, running_channel h, drift model, const chunk_sums* sums)
{
    const size_t entries = sums->nt * sums->nr;
    double evidence = 0;
    for (size_t chunk = 0; chunk < t->chunks; chunk++) {
        evidence += examine(t, chunk, &h, t->noise * 1.05f, sums);
        if (!(model.phase_span > 0)) {
            absorb(&h, sums, chunk, model.memory, 1);
            continue;
        }
        const float error = cargf(inner_product(h.channel, sums->sums + chunk * entries, entries));
        absorb(&h, sums, chunk, model.memory, phasor_at(-error));
        /* The gains of a least-squares line through n points. */
        const float n = MIN((float)chunk + 2, model.phase_span);
        h.rotation += error * 6 / (n * (n + 1));
        const coopdsm_complex phasor = phasor_at(h.rotation + error * (4 * n - 2) / (n * (n + 1)));
        for (size_t i = 0; i < entries; i++)
            h.channel[i] *= phasor;
    }
    return evidence;
}

static void follow_likeliest(dsm_tracker* t)
{
    static const drift models[] = {{0.8f, 0}, {0.7f, 7}, {0.25f, 5}};
    const running_channel opening = open_frame(t);
    double best = follow(t, opening, models[0], &t->sums);
    for (size_t m = 1; m < COUNT_OF(models); m++) {
        const double evidence = follow(t, opening, models[m], &t->trial);
        if (!(evidence > best))
            break;
        best = evidence;
        const chunk_sums likeliest = t->trial;
        t->trial = t->sums;
        t->sums = likeliest;
    }
}

static void fit_and_match(dsm_tracker* t, bool choose)
{
    const size_t entries = t->sums.nt * t->sums.nr;
    if (choose)
        channel_fit_choose(&t->fit, &t->sums, t->noise);
    channel_fit_run(&t->fit, &t->sums);
    const double samples = (double)((t->frame->blocks + 1) * entries);
    const float residual = t->power - (float)(t->fit.explained / samples);
    /* The fit hides some of the noise, and its own error adds as much again. */
    t->noise = fmaxf(residual * (1 + 2 * t->fit.leverage), LEAST_NOISE * t->power);
    for (size_t index = 0; index < t->chunks; index++) {
        const dsm_chunk chunk = chunk_at(t, index);
        coopdsm_complex slope[DSM_MAX_ENTRIES];
        channel_fit_slope(&t->fit, index, slope);
        KERNEL(dsm_match)(&chunk, t->fit.channel + index * entries, slope, t->noise);
    }
}

void dsm_tracker_acquire(dsm_tracker* t, float power, float noise)
{
    t->power = power;
    t->noise = fmaxf(fminf(noise, power), LEAST_NOISE * power);
    follow_likeliest(t);
    fit_and_match(t, true);
    const double samples = (double)((t->frame->blocks + 1) * t->sums.nt * t->sums.nr);
    double before = -INFINITY;
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        double evidence = -samples * ((double)t->power / t->noise + log((double)t->noise));
        for (size_t index = 0; index < t->chunks; index++) {
            const dsm_chunk chunk = chunk_at(t, index);
            evidence += KERNEL(dsm_guess)(&chunk);
            collect(&chunk, &t->sums);
        }
        fit_and_match(t, t->fit.memory < 1 || t->fit.rotation != 0);
        if (!(evidence > before + SETTLED))
            break;
        before = evidence;
    }
}

void dsm_tracker_refine(dsm_tracker* t)
{
    for (size_t index = 0; index < t->chunks; index++) {
        const dsm_chunk chunk = chunk_at(t, index);
        collect(&chunk, &t->sums);
    }
    fit_and_match(t, true);
}
