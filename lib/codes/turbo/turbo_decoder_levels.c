/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Fits a turbo decoder to the sizes of a frame's LLRs. */
#include "codes/turbo/turbo_decoder.h"

#include "kernels/bits/soft_bits.h"

/* Max-log does not care about scale, so each frame is scaled to this mean |LLR| in bytes. */
static const float BYTE_MEAN = 9.0f;
/* With finer steps than this LLR, a byte could not express certainty. */
static const float FINE_UNIT = 0.25f;

/*
 * Parity alone says nothing about a window unless its start state is known. Once a relay's LLRs are
 * this much larger than the source's, the state has to be carried through the whole frame.
 */
static const float RELAY_DOMINANCE = 3.0f;

/*
 * Max-log overrates its extrinsics, and more so the more components repeat each other. A relay
 * counts by its level beside the source's, up to a limit.
 */
static void set_offset(turbo_decoder* d, size_t lane, const float* means)
{
    float components = (float)d->code->design.source_components;
    for (int s = 1; s < d->options.senders; s++)
        components += MIN(means[s] / MAX(means[0], 1e-30f), 1.4f);
    const int offset = d->component_count > 1 ? (int)(components + 1.5f) : 0;
    memset(d->offsets + lane, offset, d->layout.windows);
}

/*
 * At a high SNR, LLRs far below the mean are still certain, and must not vanish in the offset. The
 * spread of a Gaussian channel leaves the unit alone, at any level.
 */
static float refined_unit(float unit, const float* llrs, size_t count)
{
    while (unit > FINE_UNIT && KERNEL(llr_count_faint)(llrs, count, 3 * unit) > count * 3 / 10)
        unit = MAX(unit / 2, FINE_UNIT);
    return unit;
}

/*
 * From mean |LLR|s: whether the frame depends on a sender too faint for the other's scale. A lone
 * RSC code needs even a faint relay's help. The loud one's level rules out LLRs that are merely
 * scaled down, which log-MAP could not use.
 */
static bool outgrows_bytes(const turbo_code* code, float source, float relay)
{
    if (code->design.source_components == 1 && source > 3 && relay > 0 && relay < 2)
        return source > 12 * relay;
    return source < 2 && relay > 8 && relay > 50 * source;
}

void turbo_decoder_weigh(turbo_decoder* d, size_t lane, const float* const* llrs)
{
    float means[COOPDSM_MAX_SENDERS] = {0};
    float total = 0;
    size_t count = 0;
    for (int s = 0; s < d->options.senders; s++) {
        const size_t length = d->code->coded_bits[s];
        const float sum = llrs[s] ? KERNEL(llr_magnitude)(llrs[s], length) : 0;
        means[s] = sum / (float)length;
        total += sum;
        count += sum > 0 ? length : 0;
    }
    d->outgrows_bytes = false;
    for (int c = d->code->design.source_components; c < d->component_count; c++) {
        const float mean = means[turbo_sender_of(d->code, c)];
        d->components[c].absent = !d->options.batched && mean == 0;
        d->components[c].siso.thorough = mean > RELAY_DOMINANCE * means[0];
        d->outgrows_bytes |= outgrows_bytes(d->code, means[0], mean);
    }
    /* A loud relay may clip, so that the source's LLRs keep their resolution. */
    const float mean = count ? total / (float)count : 0;
    const float level = MIN(mean, MAX(1.25f * means[0], mean / 1.5f));
    d->units[lane] = MAX(level, 1e-30f) / BYTE_MEAN;
    if (llrs[0] && turbo_in_bytes(d))
        d->units[lane] = refined_unit(d->units[lane], llrs[0], d->code->coded_bits[0]);
    set_offset(d, lane, means);
}
