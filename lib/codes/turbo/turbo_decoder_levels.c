/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Fits a frame's LLRs into bytes, and says when that loses something.
 *
 * The choice of the unit need not be right, because its result is checked. A frame is always tried
 * in bytes. A failure there is believed only if the bytes held the LLRs well, and otherwise the
 * frame is decoded again by log-MAP in floats.
 *
 * Rounding to a unit q adds noise of variance q^2 / 12. It harms the bits that are in doubt, so it
 * is to be compared with the mean square of their LLRs. That is at most pi^2 / 3, which it nears
 * when most LLRs are large. If a fraction z of them round to 0, it is about q^2 / (2 pi z^2). So
 * with q <= 1/2 and z <= 1/8, the noise is under 1 % of it, or 0.04 dB.
 */
#include "codes/turbo/turbo_decoder.h"

#include "kernels/bits/soft_bits.h"

/* Max-log does not care about scale, so a frame's mean |LLR| becomes this many units. */
static const float BYTE_MEAN = 12.0f;
static const float COARSEST_UNIT = 0.5f;
enum { MOST_MISFITS_ONE_IN = 8, SAMPLED_LLRS = 256 };
/* With this unit a byte spans true LLRs of any spread, as it clips only those that are certain. */
static const float ABSOLUTE_UNIT = FLOAT_CERTAINTY / BYTE_CHANNEL_LIMIT;

/*
 * Parity alone says nothing about a window unless its start state is known. Once a part's LLRs are
 * this much larger than the first part's, floats carry the state through the whole frame. Bytes do
 * not, and max-log loses more among so many likely paths, so their failure is not believed.
 */
static const float PARITY_DOMINANCE = 3.0f;

static float mean_of(const turbo_decoder* d, const float* const* llrs, int part, size_t stride)
{
    return llrs[part] ? KERNEL(llr_magnitude)(llrs[part], d->options.lengths[part], stride) : 0;
}

/* A sample is enough to choose a unit, but not to call a part silent. */
static float rough_mean_of(const turbo_decoder* d, const float* const* llrs, int part)
{
    const size_t stride = d->options.lengths[part] / SAMPLED_LLRS | 1;
    const float mean = mean_of(d, llrs, part, stride);
    return mean > 0 || stride == 1 ? mean : mean_of(d, llrs, part, 1);
}

/*
 * An LLR L brings at most |L| / 4 bits. With under half of the frame's bits, log-MAP has no chance,
 * whereas bytes have one if the LLRs were merely scaled down.
 */
static bool too_faint(const turbo_decoder* d, float sizes)
{
    return sizes / 4 < (float)d->layout.length / 2;
}

static float sum_of_sizes(const turbo_decoder* d, const float* const* llrs)
{
    float sum = 0;
    for (int p = 0; p < d->options.parts; p++)
        sum += mean_of(d, llrs, p, 1) * (float)d->options.lengths[p];
    return sum;
}

void turbo_decoder_weigh(turbo_decoder* d, const float* const* llrs)
{
    const float first = mean_of(d, llrs, 0, 1);
    for (int c = d->options.leading_components; c < d->component_count; c++) {
        const float mean = mean_of(d, llrs, turbo_part_of(d, c), 1);
        d->components[c].absent = mean == 0;
        d->components[c].siso.carries_state = mean > PARITY_DOMINANCE * first;
    }
}

/*
 * Returns whether few values of each part are lost. A part that is fainter than the first may lose
 * more, because the same rounding noise is then measured against the first part's LLRs.
 */
static bool quantise(const turbo_decoder* d, const float* const* llrs, const float* means,
                     float unit, int8_t* bytes)
{
    bool fits = true;
    for (int p = 0; p < d->options.parts; p++) {
        const size_t count = d->options.lengths[p];
        size_t misfits = 0;
        if (means[p] > 0)
            misfits = KERNEL(llr_quantise)(llrs[p], count, 1 / unit, bytes + d->starts[p]);
        else
            memset(bytes + d->starts[p], 0, count);
        fits = fits && (means[p] < means[0] || misfits <= 1 + count / MOST_MISFITS_ONE_IN);
    }
    return fits;
}

/*
 * The more components take in each other's overrated extrinsics, the more these must be scaled
 * down: the usual 3/4 for two, or 5/8 with the many paths of 16 states, and by the root of their
 * number beyond. A part that is fainter than the first counts for less.
 */
static int eighths_for(const turbo_decoder* d, const float* means)
{
    float components = (float)d->options.leading_components;
    for (int p = 1; p < d->options.parts; p++)
        components += means[p] < means[0] ? means[p] / means[0] : (float)(means[p] > 0);
    const float for_two = d->code->design.rsc.memory < 4 ? 6 : 5;
    return (int)MAX(for_two * sqrtf(2 / MAX(components, 2)) + 0.5f, 4);
}

byte_fit turbo_decoder_quantise(turbo_decoder* d, size_t lane, const float* const* llrs,
                                int8_t* bytes)
{
    float means[CODE_MAX_PARTS] = {0};
    float loudest = 0;
    float total = 0;
    size_t count = 0;
    for (int p = 0; p < d->options.parts; p++) {
        means[p] = rough_mean_of(d, llrs, p);
        loudest = MAX(loudest, means[p]);
        total += means[p] * (float)d->options.lengths[p];
        count += means[p] > 0 ? d->options.lengths[p] : 0;
    }
    for (int c = d->options.leading_components; c < d->component_count; c++)
        d->components[c].absent = !d->options.batched && means[turbo_part_of(d, c)] == 0;
    memset(d->usual_eighths + lane, eighths_for(d, means), d->options.batched ? 1 : ROW_BYTES);
    float* unit = &d->units[lane];
    *unit = MAX(MAX(total / (float)MAX(count, 1), means[0]), 1e-30f) / BYTE_MEAN;
    const bool fits = quantise(d, llrs, means, *unit, bytes);
    if (fits && loudest <= PARITY_DOMINANCE * means[0])
        return *unit <= COARSEST_UNIT ? FIT_WHOLE : FIT_COARSE;
    if (!fits && *unit > ABSOLUTE_UNIT)
        quantise(d, llrs, means, *unit = ABSOLUTE_UNIT, bytes);
    return too_faint(d, total) && too_faint(d, sum_of_sizes(d, llrs)) ? FIT_WHOLE : FIT_POOR;
}

/*
 * LLRs that were merely scaled up suit bytes better than log-MAP. They show by being overruled far
 * more often than their size allows: a true LLR L is wrong once in 1 + e^|L| times.
 */
static bool overstated(const turbo_decoder* d, float unit, const float* llrs, const uint8_t* bits)
{
    float expected = 0;
    float overruled = 0;
    for (size_t i = 0; i < d->options.lengths[0]; i++) {
        const uint32_t bit = d->options.mother_index[0][i];
        if (bit < d->layout.length && fabsf(llrs[i]) > unit) {
            expected += fabsf(llrs[i]) < FLOAT_CERTAINTY ? 1 / (1 + expf(fabsf(llrs[i]))) : 0;
            overruled += (float)(bits[bit] != (llrs[i] > 0));
        }
    }
    return overruled > expected + 4 * sqrtf(expected + 1);
}

/*
 * For many codes, an input of all ones has hardly any parity. The complement of a message then fits
 * loud parity so well that the decoder may settle on it, and only the systematic LLRs object.
 */
static bool prefers_complement(const turbo_decoder* d, const float* llrs, const uint8_t* bits)
{
    float agreement = 0;
    for (size_t i = 0; i < d->options.lengths[0] && agreement < 2 * FLOAT_CERTAINTY; i++) {
        const uint32_t bit = d->options.mother_index[0][i];
        if (bit < d->layout.length)
            agreement += llrs[i] * (float)(2 * bits[bit] - 1);
    }
    return agreement < 0;
}

bool turbo_decoder_needs_floats(const turbo_decoder* d, size_t lane, byte_fit fit,
                                const float* first_part, const uint8_t* bits)
{
    if (fit == FIT_WHOLE)
        return false;
    if (d->converged[lane])
        return fit == FIT_POOR && first_part && prefers_complement(d, first_part, bits);
    return fit == FIT_POOR || !first_part || !overstated(d, d->units[lane], first_part, bits);
}
