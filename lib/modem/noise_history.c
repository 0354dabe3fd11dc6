/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/noise_history.h"

#include "base/numbers.h"

enum { ENOUGH_BLOCKS = 128 };
/* Chance would reach this less than once in 10^4 frames. */
static const float IMPLAUSIBLE_NATS = 10;

size_t noise_history_length(size_t blocks)
{
    const size_t frames = MIN(ENOUGH_BLOCKS / blocks, NOISE_HISTORY_FRAMES);
    return frames > 1 ? frames : 0;
}

frame_levels noise_history_add(noise_history* history, frame_levels frame)
{
    history->frames[history->next] =
        isfinite(frame.power + frame.moment) ? frame : (frame_levels){0};
    history->next = (history->next + 1) % history->length;
    /* From the oldest on, so that rounding does not depend on where the ring stands. */
    frame_levels sum = {0};
    float count = 0;
    for (size_t i = 0; i < history->length; i++) {
        const frame_levels* past = &history->frames[(history->next + i) % history->length];
        sum = (frame_levels){sum.power + past->power, sum.moment + past->moment};
        count += past->power > 0;
    }
    return count > 0 ? (frame_levels){sum.power / count, sum.moment / count} : frame;
}

/* The Chernoff bound on a chi-squared variable. */
bool noise_is_plausible(float moment, float expected, size_t terms)
{
    const float ratio = moment / expected;
    return (float)terms / 2 * (ratio - 1 - logf(ratio)) < IMPLAUSIBLE_NATS;
}
