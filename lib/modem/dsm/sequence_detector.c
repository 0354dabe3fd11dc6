/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/dsm/sequence_detector.h"

#include <string.h>

/* The BCJR over a small group is no dearer than belief propagation. */
enum { SMALL_GROUP = 48, LARGEST_GROUP = 512, FEWEST_BLOCKS = 12 };
/* Over many passes, belief propagation would otherwise talk itself into a wrong permutation. */
static const float EVIDENCE_LIMIT = 5;

bool dsm_sequence_suits(const detector* d)
{
    return d->spec.kind == MODEM_DSM && d->blocks >= FEWEST_BLOCKS;
}

/*
 * QAM's phases are sums of 45 and 18.4 degrees, so after a few blocks they can be anything. Steps
 * of 9 degrees are within half a degree of each symbol.
 */
static dsm_phase_grid grid_of(const modem_spec* spec)
{
    const int points = 1 << spec->symbol_bits;
    dsm_phase_grid grid = {.phases = spec->qam ? DSM_MAX_PHASES : points,
                           .rings = spec->qam ? QAM_RINGS : 1};
    for (int phase = 0; phase < grid.phases; phase++)
        grid.phasors[phase] = phasor_at((float)(2 * M_PI * phase / grid.phases));
    for (int label = 0; label < points; label++) {
        const coopdsm_complex point = spec->points[label];
        const int ring = spec->qam ? qam_ring(point) : 0;
        const long step = lround(cargf(point) * grid.phases / (2 * M_PI));
        grid.step_of[label] = (uint8_t)((step + grid.phases) % grid.phases);
        grid.ring_of[label] = (uint8_t)ring;
        grid.radii[ring] = cabsf(point);
        grid.ring_probabilities[ring] += 1 / (float)points;
    }
    return grid;
}

static coopdsm_status list_orders(dsm_sequence_job* job, arena* memory, size_t count)
{
    const size_t nt = (size_t)job->alphabet.nt;
    const size_t ranks = (size_t)1 << job->alphabet.index_bits;
    uint8_t* orders = ARENA_NEW(memory, uint8_t, count * nt);
    uint8_t* earlier = ARENA_NEW(memory, uint8_t, count * ranks);
    uint8_t* later = ARENA_NEW(memory, uint8_t, count * ranks);
    TRY(arena_status(memory));
    list_permutations((int)nt, count, orders);
    for (size_t order = 0; order < count; order++)
        for (size_t rank = 0; rank < ranks; rank++) {
            uint8_t slots[DSM_MAX_NT];
            for (size_t n = 0; n < nt; n++)
                slots[n] = job->alphabet.permutations[rank * nt + orders[order * nt + n]];
            uint8_t found = 0;
            while (memcmp(orders + found * nt, slots, nt) != 0)
                found++;
            earlier[order * ranks + rank] = found;
            later[found * ranks + rank] = (uint8_t)order;
        }
    job->orders = orders;
    job->earlier = earlier;
    job->later = later;
    return COOPDSM_OK;
}

static size_t pairing_count(const dsm_sequence_job* job)
{
    return job->windows * job->steps * (size_t)(job->alphabet.nt * job->alphabet.nt);
}

static size_t edge_count(const dsm_sequence_job* job)
{
    return 2 * job->states * (job->windows + 1);
}

static size_t factorial(int n)
{
    return n > 1 ? (size_t)n * factorial(n - 1) : 1;
}

static size_t padded_bits(const detector* d)
{
    return dsm_window_count(d->blocks) * dsm_window_steps(d->blocks) * (size_t)d->spec.block_bits;
}

/* `group` is the number of the group's elements, or 0 for belief propagation. */
static coopdsm_status add_method(dsm_sequence* s, arena* memory, const detector* d, size_t group)
{
    const modem_spec* spec = &d->spec;
    sequence_method* method = &s->methods[s->method_count++];
    dsm_sequence_job* job = &method->job;
    *job = (dsm_sequence_job){
        .alphabet = modem_dsm_alphabet(spec),
        .grid = &s->tracker.grid,
        .span = {padded_bits(d), spec->block_bits, s->priors, s->llrs},
        .blocks = d->blocks,
        .pitch = s->tracker.pitch,
        .windows = dsm_window_count(d->blocks),
        .steps = dsm_window_steps(d->blocks),
        .states = group ? group : (size_t)(spec->nt * spec->nt * s->tracker.grid.phases),
        .evidence_limit = s->tracker.faint ? EVIDENCE_LIMIT : 0,
        .matches = s->tracker.matches,
        .means = s->tracker.means};
    method->kernel = group ? dsm_group_for : dsm_columns_for;
    job->scratch = arena_allocate(memory, dsm_sequence_scratch_rows(job), ROW_BYTES);
    for (size_t i = 0; i < COUNT_OF(method->edges); i++)
        method->edges[i] = ARENA_NEW(memory, float, edge_count(job));
    if (group)
        return list_orders(job, memory, factorial(spec->nt));
    job->pairings = ARENA_NEW(memory, float, pairing_count(job));
    return arena_status(memory);
}

coopdsm_status dsm_sequence_init(dsm_sequence* s, arena* memory, const detector* d, bool faint)
{
    const modem_spec* spec = &d->spec;
    const dsm_phase_grid grid = grid_of(spec);
    dsm_tracker_init(&s->tracker, memory, &d->frame, &grid, faint);
    s->bits = d->bits;
    s->priors = ARENA_NEW(memory, float, padded_bits(d));
    s->llrs = ARENA_NEW(memory, float, padded_bits(d));
    TRY(arena_status(memory));
    for (size_t bit = d->bits; bit < padded_bits(d); bit++)
        s->priors[bit] = -PRIOR_LIMIT;
    const uint64_t group = (uint64_t)factorial(spec->nt) << spec->nt * spec->symbol_bits;
    const bool affordable = !spec->qam && group <= LARGEST_GROUP;
    if (!affordable || group > SMALL_GROUP)
        TRY(add_method(s, memory, d, 0));
    return affordable ? add_method(s, memory, d, (size_t)group) : COOPDSM_OK;
}

static void fill_with_ones(float* values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = 1;
}

static void start_method(dsm_sequence* s, int index)
{
    const sequence_method* method = &s->methods[s->method = index];
    for (size_t i = 0; i < COUNT_OF(method->edges); i++)
        fill_with_ones(method->edges[i], edge_count(&method->job));
    if (method->job.pairings)
        fill_with_ones(method->job.pairings, pairing_count(&method->job));
}

void dsm_sequence_start(dsm_sequence* s, const detector* d, int start)
{
    const coopdsm_observation* heard = &d->observation;
    dsm_tracker_set_pilots(&s->tracker, heard->channel,
                           s->tracker.faint && heard->channel ? heard->pilot_symbols : 0);
    dsm_tracker_acquire(&s->tracker, MAX(d->power, 1e-30f), heard->noise, start);
    start_method(s, 0);
    s->passes = 0;
}

void dsm_sequence_llrs(dsm_sequence* s, const float* priors, float* llrs)
{
    sequence_method* method = &s->methods[s->method];
    if (s->passes > 0)
        dsm_tracker_refine(&s->tracker);
    if (priors)
        memcpy(s->priors, priors, s->bits * sizeof *priors);
    else
        memset(s->priors, 0, s->bits * sizeof *priors);
    method->job.edges = method->edges[s->passes % 2];
    method->job.next_edges = method->edges[++s->passes % 2];
    method->kernel(isa_active())(&method->job);
    memcpy(llrs, s->llrs, s->bits * sizeof *llrs);
}

bool dsm_sequence_try_harder(dsm_sequence* s)
{
    if (s->method + 1 == s->method_count)
        return false;
    start_method(s, s->method + 1);
    return true;
}
