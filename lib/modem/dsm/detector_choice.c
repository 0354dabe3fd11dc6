/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/dsm/detector_choice.h"

#include <string.h>

void detector_choice_init(detector_choice* choice, arena* memory, const dsm_sequence* sequence)
{
    const dsm_tracker* t = &sequence->tracker;
    *choice = (detector_choice){
        .chunks = t->chunks,
        .tables = arena_allocate(memory, 2 * dsm_table_rows(t->frame->nt), ROW_BYTES),
        .leads = ARENA_NEW(memory, float, t->chunks),
        .as_sequence = ARENA_NEW(memory, bool, t->chunks)};
}

/* Given y' = a h + n, the Gaussian h has the mean gain y'. Its variance adds to the noise. */
typedef struct {
    float gains[QAM_RINGS];
    float noise;
    float spread; /* QAM: what a sample gains, on average, from a variance for each pair of rings */
} neighbour_model;

static neighbour_model model_of(const detector* d, const dsm_tracker* t)
{
    const float noise = d->observation.noise;
    const float signal = d->spec.qam ? fmaxf(d->power - noise, 0) : d->observation.signal;
    neighbour_model model = {.noise = noise};
    for (int ring = 0; ring < t->grid.rings; ring++) {
        const float radius = t->grid.radii[ring];
        const float fraction = signal / (signal * radius * radius + noise);
        model.gains[ring] = radius * fraction;
        model.noise += t->grid.ring_probabilities[ring] * noise * fraction;
    }
    for (int old = 0; old < t->grid.rings; old++)
        for (int ring = 0; ring < t->grid.rings; ring++) {
            const float power = t->grid.radii[ring] * t->grid.radii[ring];
            const float variance = noise * (1 + power * model.gains[old] / t->grid.radii[old]);
            model.spread += t->grid.ring_probabilities[old] * t->grid.ring_probabilities[ring] *
                            logf(model.noise / variance);
        }
    /*
     * N0 may be given, and leave out what a moving channel adds. At the fit's own variance, the
     * smaller residual wins, as it would if this variance were fitted too.
     */
    model.noise = fmaxf(model.noise, t->noise);
    return model;
}

/* The sequence detector's score in one chunk, less the two-block detector's. */
static float advantage_in(const detector_choice* choice, dsm_tracker* t, const detector* d,
                          const neighbour_model* model, size_t index)
{
    const size_t nt = (size_t)d->spec.nt;
    const dsm_chunk fitted = dsm_tracker_chunk(t, index);
    dsm_chunk neighbours = fitted;
    neighbours.pitch = ROW_FLOATS;
    neighbours.matches = choice->tables;
    neighbours.means = choice->tables + dsm_table_rows(d->spec.nt) * ROW_FLOATS;
    const double energy =
        KERNEL(dsm_match_neighbours)(&neighbours, d->rings, model->gains, model->noise);
    const size_t blocks = MIN(d->blocks + 1 - index * ROW_FLOATS, ROW_FLOATS);
    const double samples = (double)(blocks * nt * (size_t)d->spec.nr);
    double fitted_numbers = 0;
    for (size_t column = index * nt; column < (index + 1) * nt; column++)
        fitted_numbers += 2.0 * d->spec.nr * t->fit.leverages[column] * t->sums.energies[column];
    const double of_fit = KERNEL(dsm_guess)(&fitted) - energy / t->noise -
                          samples * log((double)t->noise) - fitted_numbers;
    const double of_neighbours = KERNEL(dsm_guess)(&neighbours) - energy / model->noise -
                                 samples * (log((double)model->noise) - model->spread);
    return (float)(of_fit - of_neighbours);
}

void detector_choose(detector_choice* choice, dsm_sequence* sequence, const detector* two_block)
{
    const neighbour_model model = model_of(two_block, &sequence->tracker);
    const float change = logf((float)choice->chunks);
    /* Viterbi's algorithm with two states needs only the difference of their metrics. */
    float lead = 0;
    for (size_t c = 0; c < choice->chunks; c++) {
        const float advantage = advantage_in(choice, &sequence->tracker, two_block, &model, c);
        lead = fminf(fmaxf(lead, -change), change) + advantage;
        choice->leads[c] = lead;
    }
    choice->chosen = 0;
    float needed = 0;
    for (size_t c = choice->chunks; c-- > 0;) {
        choice->as_sequence[c] = choice->leads[c] > needed;
        choice->chosen += choice->as_sequence[c];
        needed = choice->as_sequence[c] ? -change : change;
    }
}

void detector_choice_merge(const detector_choice* choice, const detector* two_block,
                           const float* of_sequence, float* llrs)
{
    const size_t width = (size_t)two_block->spec.block_bits;
    for (size_t block = 0, first = 0; block < two_block->blocks; block++, first += width)
        if (choice->as_sequence[block / ROW_FLOATS] &&
            choice->as_sequence[(block + 1) / ROW_FLOATS])
            memcpy(llrs + first, of_sequence + first,
                   MIN(width, two_block->bits - first) * sizeof *llrs);
}
