/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "schemes/best_detectors.h"

#include "kernels/soft_bits.h"

#include <string.h>

coopdsm_status best_detectors_init(best_detectors* d, arena* memory, const decoder_request* request)
{
    TRY(slot_detectors_init(&d->slots, memory, request));
    size_t longest = 0;
    for (int s = 0; s < request->senders; s++) {
        const detector* slot = &d->slots.detectors[s];
        longest = MAX(longest, slot->bits);
        if (!dsm_sequence_suits(slot))
            continue;
        d->sequences[s] = ARENA_NEW(memory, dsm_sequence, 1);
        TRY(arena_status(memory));
        TRY(dsm_sequence_init(d->sequences[s], memory, slot));
    }
    d->spare = ARENA_NEW(memory, float, longest);
    d->decisions = ARENA_NEW(memory, uint8_t, longest);
    return arena_status(memory);
}

coopdsm_status best_detectors_observe(best_detectors* d, const coopdsm_observation* slots)
{
    coopdsm_observation own[COOPDSM_MAX_SENDERS];
    for (int s = 0; s < d->slots.senders; s++) {
        own[s] = slots[s];
        /* An estimate also covers this frame's fade, and what a moving channel adds to the noise.
         */
        if (d->sequences[s] && !d->slots.detectors[s].spec.qam && own[s].noise > 0)
            own[s].noise = 0;
    }
    return slot_detectors_run(&d->slots, own, SUM_ROUGH);
}

/* The confidence of `llrs` in the bits that `others` would decide otherwise. */
static float contradiction(const float* llrs, const float* others, size_t count)
{
    float sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (float)(llrs[i] * others[i] < 0) * fabsf(llrs[i]);
    return sum;
}

/* With the two-block LLRs in the slot's values, and those of the sequence in `spare`. */
static bool sequence_does_better(best_detectors* d, int sender, sequence_use use)
{
    const size_t bits = d->slots.detectors[sender].bits;
    const float* llrs = d->slots.values[sender];
    const float errors = KERNEL(llr_decide)(llrs, bits, d->decisions);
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

bool best_detectors_start(best_detectors* d, sequence_use use)
{
    bool any = false;
    for (int s = 0; s < d->slots.senders; s++) {
        d->as_sequence[s] = false;
        if (!d->slots.soft[s])
            continue;
        best_detectors_repeat(d, s, NULL);
        if (use == SEQUENCES_NEVER || !d->sequences[s])
            continue;
        const detector* slot = &d->slots.detectors[s];
        dsm_sequence_start(d->sequences[s], slot);
        dsm_sequence_llrs(d->sequences[s], NULL, d->spare);
        if (sequence_does_better(d, s, use)) {
            memcpy(d->slots.values[s], d->spare, slot->bits * sizeof *d->spare);
            any = d->as_sequence[s] = true;
        }
    }
    return any;
}

void best_detectors_repeat(best_detectors* d, int sender, const float* priors)
{
    float* llrs = d->slots.values[sender];
    if (d->as_sequence[sender])
        dsm_sequence_llrs(d->sequences[sender], priors, llrs);
    else
        detector_llrs(&d->slots.detectors[sender], priors, d->slots.scheme->detection, llrs);
}
