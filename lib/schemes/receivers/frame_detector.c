/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The sequence detector gains up to 4 dB if it has found the channel, and misleads if it has not.
 * The two-block detector needs no channel, so its LLRs are the yardstick. They expect e = the sum
 * over the bits of 1 / (1 + e^|L|) wrong bits. The sequence detector is used if it overrules them
 * no more than that allows, and expects fewer errors itself.
 */
#include "schemes/receivers/frame_detector.h"

#include "kernels/bits/soft_bits.h"

#include <string.h>

/* Expected wrong bits in a slot, below which a lone try has more to lose than to gain. */
static const float NEGLIGIBLE_ERRORS = 0.003f;
/* A slot's SNR times its blocks. With less, H would be fitted to the noise, and be believed. */
static const float LEAST_ENERGY = 6;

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

/* The confidence of `llrs` in the bits that `others` would decide otherwise. */
static float contradiction(const float* llrs, const float* others, size_t count)
{
    float sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (float)(llrs[i] * others[i] < 0) * fabsf(llrs[i]);
    return sum;
}

/* The slot's values are the two-block LLRs, which expect `errors`; `spare` has the sequence's. */
static bool sequence_does_better(frame_detector* d, int sender, sequence_use use, float errors)
{
    const size_t bits = d->slots.detectors[sender].bits;
    const float* llrs = d->slots.values[sender];
    const bool wary = use == SEQUENCES_IF_SURE;
    /* A wrong bit's |LLR| is 2 at most on average. Far more than that, and H has been lost. */
    if (!(contradiction(llrs, d->spare, bits) < (wary ? 2.0f : 5.0f) * (errors + 4)))
        return false;
    /*
     * A channel too quick to follow leaves a large residual, which shows in timid LLRs. One that is
     * fitted to few blocks also fits their noise, and makes them too bold.
     */
    const bool steady = d->sequences[sender]->tracker.fit.memory > 0.7f;
    const float margin = wary ? (steady ? 1.0f : 0.6f) : (steady ? 1.2f : 1.0f);
    return KERNEL(llr_decide)(d->spare, bits, d->decisions) < margin * errors + 0.1f;
}

/* An estimate cannot tell a slot that is too faint from one that is just loud enough. */
static bool may_be_too_faint(const detector* slot)
{
    return slot->given_noise == 0 && slot->least_snr * (float)slot->blocks < LEAST_ENERGY;
}

static bool is_too_faint(const detector* slot, sequence_use use)
{
    const float noise = slot->given_noise;
    return (slot->power - noise) * (float)slot->blocks < LEAST_ENERGY * noise ||
           (use == SEQUENCES_IF_LOUD && may_be_too_faint(slot));
}

bool frame_detector_doubts_some(const frame_detector* d)
{
    int heard = 0;
    int doubted = 0;
    for (int s = 0; s < d->slots.slots; s++)
        if (d->slots.soft[s] && d->sequences[s]) {
            heard++;
            doubted += may_be_too_faint(&d->slots.detectors[s]);
        }
    return doubted > 0 && doubted < heard;
}

bool frame_detector_start(frame_detector* d, sequence_use use, summing rule)
{
    bool any = false;
    for (int s = 0; s < d->slots.slots; s++) {
        d->as_sequence[s] = false;
        if (!d->slots.soft[s])
            continue;
        detector* slot = &d->slots.detectors[s];
        slot_detectors_detect(&d->slots, s, NULL, rule);
        if (d->metrics[s])
            detector_metrics(slot, d->metrics[s]);
        if (use == SEQUENCES_NEVER || !d->sequences[s] || is_too_faint(slot, use))
            continue;
        const float errors = KERNEL(llr_decide)(d->slots.values[s], slot->bits, d->decisions);
        if (use == SEQUENCES_IF_SURE && !(errors > NEGLIGIBLE_ERRORS))
            continue;
        dsm_sequence_start(d->sequences[s], slot, 0);
        /* A second pass has a better channel, and knows what lies beyond each window's edge. */
        for (int pass = 0; pass < (use == SEQUENCES_IF_SURE ? 2 : 1); pass++)
            dsm_sequence_llrs(d->sequences[s], NULL, d->spare);
        if (sequence_does_better(d, s, use, errors)) {
            memcpy(d->slots.values[s], d->spare, slot->bits * sizeof *d->spare);
            any = d->as_sequence[s] = true;
        }
    }
    return any;
}

void frame_detector_start_sequences(frame_detector* d, int start, summing rule)
{
    for (int s = 0; s < d->slots.slots; s++) {
        d->as_sequence[s] = d->slots.soft[s] && d->sequences[s];
        if (d->as_sequence[s])
            dsm_sequence_start(d->sequences[s], &d->slots.detectors[s], start);
        if (d->slots.soft[s])
            frame_detector_repeat(d, s, (float* [COOPDSM_MAX_SENDERS]){NULL}, rule);
    }
}

void frame_detector_repeat(frame_detector* d, int slot, float* const* priors, summing rule)
{
    if (d->as_sequence[slot])
        dsm_sequence_llrs(d->sequences[slot], priors[slot], d->slots.values[slot]);
    else
        slot_detectors_detect(&d->slots, slot, priors, rule);
}

bool frame_detector_try_harder(frame_detector* d)
{
    bool any = false;
    for (int s = 0; s < d->slots.slots; s++)
        any |= d->as_sequence[s] && dsm_sequence_try_harder(d->sequences[s]);
    return any;
}
