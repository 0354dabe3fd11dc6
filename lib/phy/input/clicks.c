/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A click is a sample whose power passes `ratio` times the level, where the level is the mean power
 * of the samples that do not. Gaussian noise passes 14 times its mean once in a million samples.
 * Our own signal stays below 3 Nt times its mean, even if only one of its antennas arrives.
 */
#include "phy/input/clicks.h"

void click_blanker_start(click_blanker* blanker, int transmit_antennas)
{
    blanker->ratio = (float)MAX(14, 3 * transmit_antennas);
}

static float level_without_clicks(const float* powers, float level, float ratio)
{
    for (int kept = INPUT_BLOCK;;) {
        float sum = 0;
        int count = 0;
        for (int i = 0; i < INPUT_BLOCK; i++)
            if (powers[i] <= ratio * level) {
                sum += powers[i];
                count++;
            }
        if (count >= kept || count == 0)
            return level;
        kept = count;
        level = sum / (float)count;
    }
}

int clicks_blank(click_blanker* blanker, const signals* block, float power)
{
    float powers[INPUT_BLOCK];
    const float peak =
        KERNEL(sample_powers)(signals_read(block), block->count, INPUT_BLOCK, powers);
    const float before = blanker->level;
    blanker->level = power;
    if (!(peak > blanker->ratio * power))
        return 0;
    blanker->level = level_without_clicks(powers, power, blanker->ratio);
    /* A burst may end at the start of the block, or begin at its end. Neither is a click. */
    const float threshold = blanker->ratio * fmaxf(blanker->level, before);
    int end = INPUT_BLOCK;
    while (end > 0 && powers[end - 1] > blanker->level)
        end--;
    int blanked = 0;
    for (int i = 0; i < end && threshold > 0; i++)
        if (powers[i] > threshold) {
            signals_clear(block, i, 1);
            blanked++;
        }
    return blanked;
}
