/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/dsm/channel_tracker.h"

#include <string.h>

enum { OPENING_STEPS = 3, MOST_SWEEPS = 20 };
/* EM has settled when a sweep adds less than this to the frame's log-likelihood. */
static const double SETTLED = 0.3;
/*
 * The residual is a difference of float sums, which cannot resolve a smaller fraction of the power.
 */
static const float LEAST_NOISE = 1e-4f;
/*
 * ln of the prior odds that a faint frame's channel is still. Once believed, a drift confirms
 * itself.
 */
static const double STILL_ODDS = 10;
/* Newton's step keeps this much of the old H's part, since the means move along with H. */
static const float DAMPING = 0.15f;

void dsm_tracker_init(dsm_tracker* t, arena* memory, const dsm_frame* frame,
                      const dsm_phase_grid* grid, bool faint)
{
    const size_t nt = (size_t)frame->nt;
    const size_t nr = (size_t)frame->nr;
    *t = (dsm_tracker){.frame = frame,
                       .faint = faint,
                       .grid = *grid,
                       .chunks = divide_up(frame->blocks + 1, ROW_FLOATS),
                       .pitch = dsm_table_pitch(frame->blocks)};
    t->matches = ARENA_NEW(memory, float, t->pitch* dsm_table_rows(frame->nt));
    t->means = ARENA_NEW(memory, float, t->pitch* dsm_table_rows(frame->nt));
    t->scratch = arena_allocate(memory, 2u << nt, ROW_BYTES);
    chunk_sums_init(&t->sums, memory, t->chunks, nt, nr);
    chunk_sums_init(&t->trial, memory, t->chunks, nt, nr);
    chunk_sums_init(&t->pilots, memory, 1, nt, nr);
    channel_fit_init(&t->fit, memory, t->chunks, nt, nr);
}

void dsm_tracker_set_pilots(dsm_tracker* t, const coopdsm_complex* estimate, float symbols)
{
    const chunk_sums* pilots = &t->pilots;
    for (size_t n = 0; n < pilots->nt; n++) {
        float power = 0;
        for (size_t r = 0; r < pilots->nr && symbols > 0; r++)
            power += power_of(estimate[r * pilots->nt + n]);
        const bool known = power > 0 && isfinite(power * symbols);
        pilots->energies[n] = known ? symbols : 0;
        for (size_t r = 0; r < pilots->nr; r++)
            pilots->sums[n * pilots->nr + r] = known ? estimate[r * pilots->nt + n] * symbols : 0;
    }
}

dsm_chunk dsm_tracker_chunk(const dsm_tracker* t, size_t chunk)
{
    const size_t start = chunk * ROW_FLOATS;
    return (dsm_chunk){t->frame,           &t->grid,         chunk,     t->pitch,
                       t->matches + start, t->means + start, t->scratch};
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
    const dsm_chunk chunk = dsm_tracker_chunk(t, index);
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

/* Any block is H in noise, up to the ambiguity. The rest of its chunk then improves on that. */
static running_channel open_frame(const dsm_tracker* t, size_t block)
{
    running_channel first = {0};
    const float shrink = fmaxf(1 - t->noise / t->power, 0.3f);
    for (int n = 0; n < t->frame->nt; n++) {
        first.weights[n] = 1;
        for (int r = 0; r < t->frame->nr; r++)
            first.channel[n * t->frame->nr + r] = dsm_frame_sample(t->frame, n, r, block) * shrink;
    }
    absorb(&first, &t->pilots, 0, 1, 1);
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

/* Returns whether the channel seems to drift. */
static bool follow_likeliest(dsm_tracker* t, size_t first_block)
{
    static const drift models[] = {{0.8f, 0}, {0.7f, 7}, {0.25f, 5}};
    const running_channel opening = open_frame(t, first_block);
    double best = follow(t, opening, models[0], &t->sums) + (t->faint ? STILL_ODDS : 0);
    size_t m = 1;
    for (; m < COUNT_OF(models); m++) {
        const double evidence = follow(t, opening, models[m], &t->trial);
        if (!(evidence > best))
            break;
        best = evidence;
        const chunk_sums likeliest = t->trial;
        t->trial = t->sums;
        t->sums = likeliest;
    }
    return m > 1;
}

/* Estimates the noise from what the fitted H leaves over, and matches every block with that H. */
static void match(dsm_tracker* t, double explained)
{
    const size_t entries = t->sums.nt * t->sums.nr;
    const double samples = (double)((t->frame->blocks + 1) * entries);
    const float residual = t->power - (float)(explained / samples);
    /* The fit hides some of the noise, and its own error adds as much again. */
    t->noise = fmaxf(residual * (1 + 2 * t->fit.leverage), LEAST_NOISE * t->power);
    for (size_t index = 0; index < t->chunks; index++) {
        const dsm_chunk chunk = dsm_tracker_chunk(t, index);
        coopdsm_complex slope[DSM_MAX_ENTRIES];
        channel_fit_slope(&t->fit, index, slope);
        KERNEL(dsm_match)(&chunk, t->fit.channel + index * entries, slope, t->noise);
    }
}

static void fit_and_match(dsm_tracker* t, bool choose)
{
    t->fit.prior = 0;
    if (choose)
        channel_fit_choose(&t->fit, &t->sums, t->noise);
    channel_fit_run(&t->fit, &t->sums);
    match(t, t->fit.explained);
}

void dsm_tracker_acquire(dsm_tracker* t, float power, float noise, int start)
{
    t->power = power;
    t->noise = fmaxf(fminf(noise, power), LEAST_NOISE * power);
    /* Pilots settle the ambiguity, and only the reference block agrees with them. */
    const bool piloted = t->pilots.energies[0] > 0;
    const bool drifts = follow_likeliest(t, piloted ? 0 : (size_t)start);
    t->fit.rotation = 0;
    t->fit.memory = 1;
    fit_and_match(t, drifts || !t->faint);
    const double samples = (double)((t->frame->blocks + 1) * t->sums.nt * t->sums.nr);
    /* Blocks by themselves say less than pilots, and would only lead H away from those. */
    const int most_sweeps = t->pilots.energies[t->pilots.nt - 1] > 0 ? 0 : MOST_SWEEPS;
    double before = -INFINITY;
    for (int sweep = 0; sweep < most_sweeps; sweep++) {
        double evidence = -samples * ((double)t->power / t->noise + log((double)t->noise));
        for (size_t index = 0; index < t->chunks; index++) {
            const dsm_chunk chunk = dsm_tracker_chunk(t, index);
            evidence += KERNEL(dsm_guess)(&chunk);
            collect(&chunk, &t->sums);
        }
        fit_and_match(t, t->fit.memory < 1 || t->fit.rotation != 0);
        if (!(evidence > before + SETTLED))
            break;
        before = evidence;
    }
}

/* Writes to `trial` a chunk's sums without most of what the old H filled in. */
static void keep_known_part(dsm_tracker* t, const dsm_chunk* chunk)
{
    const size_t nt = t->sums.nt;
    const size_t nr = t->sums.nr;
    float known[DSM_MAX_NT];
    KERNEL(dsm_known_energy)(chunk, known);
    for (size_t n = 0, column = chunk->chunk * nt; n < nt; n++, column++) {
        const float filled_in = (1 - DAMPING) * MAX(t->sums.energies[column] - known[n], 0);
        t->trial.energies[column] = t->sums.energies[column] - filled_in;
        for (size_t at = column * nr; at < (column + 1) * nr; at++)
            t->trial.sums[at] = t->sums.sums[at] - filled_in * t->fit.channel[at];
    }
}

/*
 * The pilots count as part of the first chunk, but for their common phase, which may have drifted.
 */
static void add_pilots(dsm_tracker* t)
{
    const size_t entries = t->pilots.nt * t->pilots.nr;
    const coopdsm_complex phasor =
        phasor_at(cargf(inner_product(t->pilots.sums, t->fit.channel, entries)));
    for (size_t n = 0; n < t->pilots.nt; n++)
        t->trial.energies[n] += t->pilots.energies[n];
    for (size_t i = 0; i < entries; i++)
        t->trial.sums[i] += t->pilots.sums[i] * phasor;
}

/*
 * The M step for a faint frame. Of a column's energy E,
 * only e = sum |E[S]|^2 is known. EM fills in the rest from the old H, so a step goes only e / E of
 * the way. And each block's mean has followed its own noise into H, which then confirms it.
 *
 * So this takes the old H's part out of the sums, which makes the step Newton's, and adds the prior
 * that H is Gaussian. Each block is then matched with H as it would be without that block, which to
 * first order takes 2 nr E[S] / e off its matches.
 */
static void refine_faint(dsm_tracker* t)
{
    for (size_t index = 0; index < t->chunks; index++) {
        const dsm_chunk chunk = dsm_tracker_chunk(t, index);
        keep_known_part(t, &chunk);
    }
    add_pilots(t);
    channel_fit_choose(&t->fit, &t->trial, t->noise);
    /* The signal is taken to be at least what the frame's power could tell from noise. */
    const float samples = (float)((t->frame->blocks + 1) * t->sums.nt * t->sums.nr);
    t->fit.prior = t->noise / fmaxf(t->power - t->noise, t->power / sqrtf(samples));
    channel_fit_run(&t->fit, &t->trial);
    match(t, channel_fit_explained(&t->fit, &t->sums));
    for (size_t index = 0; index < t->chunks; index++) {
        const dsm_chunk chunk = dsm_tracker_chunk(t, index);
        float amounts[DSM_MAX_NT];
        for (size_t n = 0; n < t->sums.nt; n++)
            amounts[n] = 2 * (float)t->sums.nr * t->fit.leverages[index * t->sums.nt + n];
        KERNEL(dsm_discount)(&chunk, amounts);
    }
}

void dsm_tracker_refine(dsm_tracker* t)
{
    for (size_t index = 0; index < t->chunks; index++) {
        const dsm_chunk chunk = dsm_tracker_chunk(t, index);
        collect(&chunk, &t->sums);
    }
    if (t->faint)
        refine_faint(t);
    else
        fit_and_match(t, true);
}
