/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A symbol's energy q has a gamma distribution of shape m, with the mean 1 if it is clean and
 * r = 2.5 or more if it is hit. So the log-likelihood ratio of a hit is
 *
 *     m ((1 - 1 / r) q - ln r).
 *
 * Page's cumulative sum finds the runs whose ratios add up to more than a threshold, which clean
 * symbols pass about once in e^threshold. That takes one symbol of a strong hit, and some dozens of
 * a hit that is as strong as the signal.
 */
#include "phy/interference/hits.h"

#include "base/numbers.h"

static const float SLOPE = 0.6f;  /* 1 - 1 / r */
static const float COST = 0.916f; /* ln r */
static const float THRESHOLD = 15;
/* A run is over when its sum has fallen so far from its top. */
static const float FALL = 6;

/* The matched filter spreads a hit, so a symbol on each side counts too. */
static size_t add_hit(hit_span* hits, size_t found, size_t start, size_t end, size_t count)
{
    start -= start > 0;
    end += end < count;
    if (found > 0 && start < hits[found - 1].start + hits[found - 1].count + HIT_SPACING)
        start = hits[--found].start;
    hits[found] = (hit_span){start, end - start};
    return found + 1;
}

/*
 * Nearly always the answer. Over a few symbols, the sum can rise by their positive terms at most.
 */
static bool surely_clean(const float* ratios, size_t count, float threshold)
{
    enum { GROUP = 4 };
    float sum = 0;
    float top = 0;
    for (size_t k = 0; k + GROUP <= count; k += GROUP) {
        float steps[GROUP], rises[GROUP];
        for (size_t i = 0; i < GROUP; i++) {
            steps[i] = SLOPE * ratios[k + i] - COST;
            rises[i] = steps[i] + fabsf(steps[i]);
        }
        const float rise = ((rises[0] + rises[2]) + (rises[1] + rises[3])) / 2;
        top = MAX(top, sum + rise);
        sum += (steps[0] + steps[2]) + (steps[1] + steps[3]);
        sum = MAX(sum, rise);
    }
    for (size_t k = count - count % GROUP; k < count; k++)
        top += SLOPE * ratios[k];
    return top <= threshold;
}

size_t find_hits(const float* ratios, size_t count, float shape, bool was_hit, hit_span* hits)
{
    const float threshold = THRESHOLD / shape;
    const float fall = FALL / shape;
    if (!was_hit && surely_clean(ratios, count, threshold))
        return 0;
    size_t found = 0;
    size_t start = 0;
    float sum = was_hit ? threshold : 0;
    for (size_t k = 0; k < count; k++) {
        sum += SLOPE * ratios[k] - COST;
        start = sum > 0 ? start : k + 1;
        sum = sum > 0 ? sum : 0;
        if (!(sum > threshold))
            continue;
        /* From here on the sum counts from its top. */
        size_t end = k + 1;
        for (sum = 0; sum > -fall && k + 1 < count;) {
            sum += SLOPE * ratios[++k] - COST;
            end = sum >= 0 ? k + 1 : end;
            sum = MIN(sum, 0);
        }
        found = add_hit(hits, found, start, end, count);
        start = k + 1;
        sum = 0;
    }
    return found;
}
