/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "schemes/receivers/frame_detector.h"

#include "kernels/bits/soft_bits.h"

#include <string.h>

/* Expected wrong bits in a slot, below which the sequence detector is not worth its time. */
static const float NEGLIGIBLE_ERRORS = 0.003f;

static coopdsm_status init_sequences(frame_detector* d, arena* memory, bool faint)
{
    size_t longest = 0;
    for (int s = 0; s < d->slots.slots; s++) {
        detector* slot = &d->slots.detectors[s];
        longest = MAX(longest, slot->bits);
        /*
         * An estimate also covers this frame's fade, and what a moving channel adds to the noise.
         * All slots follow the source's, or their LLRs would not compare.
         */
        slot->always_estimates = dsm_sequence_suits(&d->slots.detectors[0]) && !slot->spec.qam;
        if (!dsm_sequence_suits(slot))
            continue;
        d->sequences[s] = ARENA_NEW(memory, dsm_sequence, 1);
        TRY(arena_status(memory));
        TRY(dsm_sequence_init(d->sequences[s], memory, slot, faint));
        detector_choice_init(&d->choices[s], memory, d->sequences[s]);
    }
    d->spare = ARENA_NEW(memory, float, longest);
    d->decisions = ARENA_NEW(memory, uint8_t, longest);
    return arena_status(memory);
}

coopdsm_status frame_detector_init(frame_detector* d, arena* memory, const decoder_request* request,
                                   detection_kind kind)
{
    TRY(slot_detectors_init(&d->slots, memory, request));
    for (int s = 0; s < d->slots.slots && kind == DETECT_METRICS; s++) {
        const detector* slot = &d->slots.detectors[s];
        const size_t count = detector_metric_count(&slot->spec, slot->bits);
        d->metrics[s] = count > 0 ? ARENA_NEW(memory, float, count) : NULL;
    }
    if (kind != DETECT_SEQUENCES && kind != DETECT_INNER_CODE)
        return arena_status(memory);
    return init_sequences(d, memory, kind == DETECT_INNER_CODE);
}

static void start_as_blocks(frame_detector* d, int slot, summing rule)
{
    d->methods[slot] = SLOT_AS_BLOCKS;
    if (!d->slots.soft[slot])
        return;
    slot_detectors_detect(&d->slots, slot, NULL, rule);
    if (d->metrics[slot])
        detector_metrics(&d->slots.detectors[slot], d->metrics[slot]);
}

void frame_detector_start_blocks(frame_detector* d, summing rule)
{
    for (int s = 0; s < d->slots.slots; s++)
        start_as_blocks(d, s, rule);
}

static bool can_be_sequence(const frame_detector* d, int slot)
{
    return d->slots.soft[slot] && d->sequences[slot];
}

static void detect_all(frame_detector* d, summing rule)
{
    for (int s = 0; s < d->slots.slots; s++)
        if (d->slots.soft[s])
            frame_detector_repeat(d, s, (float* [COOPDSM_MAX_SENDERS]){NULL}, rule);
}

void frame_detector_start_sequences(frame_detector* d, int start, summing rule)
{
    for (int s = 0; s < d->slots.slots; s++) {
        d->methods[s] = can_be_sequence(d, s) ? SLOT_AS_SEQUENCE : SLOT_AS_BLOCKS;
        if (can_be_sequence(d, s))
            dsm_sequence_start(d->sequences[s], &d->slots.detectors[s], start);
    }
    detect_all(d, rule);
}

bool frame_detector_start_likeliest(frame_detector* d, summing rule)
{
    bool any = false;
    for (int s = 0; s < d->slots.slots; s++) {
        detector_choice* choice = &d->choices[s];
        d->methods[s] = SLOT_AS_BLOCKS;
        if (!can_be_sequence(d, s))
            continue;
        dsm_sequence_start(d->sequences[s], &d->slots.detectors[s], 0);
        detector_choose(choice, d->sequences[s], &d->slots.detectors[s]);
        if (choice->chosen > 0)
            d->methods[s] = choice->chosen == choice->chunks ? SLOT_AS_SEQUENCE : SLOT_AS_BOTH;
        any = any || choice->chosen > 0;
    }
    if (any)
        detect_all(d, rule);
    return any;
}

bool frame_detector_add_sequences(frame_detector* d)
{
    bool any = false;
    for (int s = 0; s < d->slots.slots; s++) {
        const detector* slot = &d->slots.detectors[s];
        if (!can_be_sequence(d, s) ||
            !(KERNEL(llr_decide)(d->slots.values[s], slot->bits, d->decisions) > NEGLIGIBLE_ERRORS))
            continue;
        dsm_sequence_start(d->sequences[s], slot, 0);
        dsm_sequence_try_harder(d->sequences[s]);
        /* A second pass has a better channel, and knows what lies beyond each window's edge. */
        for (int pass = 0; pass < 2; pass++)
            dsm_sequence_llrs(d->sequences[s], NULL, d->spare);
        detector_choose(&d->choices[s], d->sequences[s], slot);
        detector_choice_merge(&d->choices[s], slot, d->spare, d->slots.values[s]);
        any = any || d->choices[s].chosen > 0;
    }
    return any;
}

void frame_detector_repeat(frame_detector* d, int slot, float* const* priors, summing rule)
{
    float* llrs = d->slots.values[slot];
    if (d->methods[slot] == SLOT_AS_SEQUENCE) {
        dsm_sequence_llrs(d->sequences[slot], priors[slot], llrs);
        return;
    }
    slot_detectors_detect(&d->slots, slot, priors, rule);
    if (d->methods[slot] == SLOT_AS_BOTH) {
        dsm_sequence_llrs(d->sequences[slot], priors[slot], d->spare);
        detector_choice_merge(&d->choices[slot], &d->slots.detectors[slot], d->spare, llrs);
    }
}

bool frame_detector_can_try_harder(const frame_detector* d)
{
    bool any = false;
    for (int s = 0; s < d->slots.slots; s++)
        any |= d->methods[s] != SLOT_AS_BLOCKS &&
               d->sequences[s]->method + 1 < d->sequences[s]->method_count;
    return any;
}

void frame_detector_try_harder(frame_detector* d)
{
    for (int s = 0; s < d->slots.slots; s++)
        if (d->methods[s] != SLOT_AS_BLOCKS)
            dsm_sequence_try_harder(d->sequences[s]);
}
