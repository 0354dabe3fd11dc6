/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Fits a turbo decoder to the sizes of a frame's LLRs. */
#include "codes/turbo/turbo_decoder.h"

#include "kernels/bits/soft_bits.h"

/* Max-log does not care about scale, so each frame is scaled to this mean |LLR| in bytes. */
static const float BYTE_MEAN = 9.0f;
/* With finer steps than this LLR, a byte could not express certainty. */
static const float FINE_UNIT = 0.25f;

/*
 * Parity alone says nothing about a window unless its start state is known. Once a part's LLRs are
 * this much larger than the first'p, the state has to be carried through the whole frame.
 */
static const float PARITY_DOMINANCE = 3.0f;

/*
 * Max-log overrates its extrinsics, and more so the more components repeat each other. A later
 * part counts by its level beside the first'p, up to a limit.
 */
static void set_offset(turbo_decoder* d, size_t lane, const float* means)
{
    float components = (float)d->options.leading_components;
    for (int p = 1; p < d->options.parts; p++)
        components += MIN(means[p] / MAX(means[0], 1e-30f), 1.4f);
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
 * From mean |LLR|s: whether the frame depends on a part too faint for the other's scale. A lone
 * RSC code needs even faint parity's help. The loud one's level rules out LLRs that are merely
 * scaled down, which log-MAP could not use.
 */
static bool outgrows_bytes(const turbo_decoder* d, float first, float later)
{
    if (d->options.leading_components == 1 && first > 3 && later > 0 && later < 2)
        return first > 12 * later;
    return first < 2 && later > 8 && later > 50 * first;
}

void turbo_decoder_weigh(turbo_decoder* d, size_t lane, const float* const* llrs)
{
    float means[CODE_MAX_PARTS] = {0};
    float total = 0;
    size_t count = 0;
    for (int p = 0; p < d->options.parts; p++) {
        const size_t length = d->options.lengths[p];
        const float sum = llrs[p] ? KERNEL(llr_magnitude)(llrs[p], length) : 0;
        means[p] = sum / (float)length;
        total += sum;
        count += sum > 0 ? length : 0;
    }
    d->outgrows_bytes = false;
    for (int c = d->options.leading_components; c < d->component_count; c++) {
        const float mean = means[turbo_part_of(d, c)];
        d->components[c].absent = !d->options.batched && mean == 0;
        d->components[c].siso.carries_state = mean > PARITY_DOMINANCE * means[0];
        d->outgrows_bytes |= outgrows_bytes(d, means[0], mean);
    }
    /* Loud parity may clip, so that the first part's LLRs keep their resolution. */
    const float mean = count ? total / (float)count : 0;
    const float level = MIN(mean, MAX(1.25f * means[0], mean / 1.5f));
    d->units[lane] = MAX(level, 1e-30f) / BYTE_MEAN;
    if (llrs[0] && turbo_in_bytes(d))
        d->units[lane] = refined_unit(d->units[lane], llrs[0], d->options.lengths[0]);
    set_offset(d, lane, means);
}
