/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Buffers streams for the resampler, between a link's rate and a radio's. */
#include "base/arena.h"
#include "base/numbers.h"
#include "phy/resampler.h"

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/rate_converter.h>

#include <string.h>

enum { BLOCK = 4096 };

struct coopdsm_rate_converter {
    arena memory;
    coopdsm_resampler* resampler;
    double step;
    int channels;
    size_t reach;
    size_t capacity;
    coopdsm_complex* samples[COOPDSM_MAX_NR];
    size_t filled;
    double position; /* of the next output in `samples`, never less than `reach` */
};

static coopdsm_status init(coopdsm_rate_converter* converter, double step, int channels)
{
    TRY(coopdsm_resampler_create(step, &converter->resampler));
    converter->step = step;
    converter->channels = channels;
    converter->reach = coopdsm_resampler_reach(converter->resampler);
    converter->capacity = BLOCK + 4 * converter->reach;
    for (int channel = 0; channel < channels; channel++)
        converter->samples[channel] =
            ARENA_NEW(&converter->memory, coopdsm_complex, converter->capacity);
    if (converter->memory.exhausted) {
        coopdsm_resampler_destroy(converter->resampler);
        return OUT_OF_MEMORY();
    }
    coopdsm_rate_converter_restart(converter, 0);
    return COOPDSM_OK;
}

coopdsm_status coopdsm_rate_converter_create(double step, int channels,
                                             coopdsm_rate_converter** converter)
{
    REQUIRE(converter);
    *converter = NULL;
    if (channels < 1 || channels > COOPDSM_MAX_NR)
        return INVALID("channels: must be from 1 to %d, not %d", COOPDSM_MAX_NR, channels);
    ARENA_CONSTRUCT(converter, init(*converter, step, channels));
}

void coopdsm_rate_converter_destroy(coopdsm_rate_converter* converter)
{
    if (!converter)
        return;
    coopdsm_resampler_destroy(converter->resampler);
    arena_release(&converter->memory);
}

void coopdsm_rate_converter_restart(coopdsm_rate_converter* converter, double first)
{
    for (int channel = 0; channel < converter->channels; channel++)
        memset(converter->samples[channel], 0, converter->reach * sizeof(coopdsm_complex));
    converter->filled = converter->reach;
    converter->position = (double)converter->reach + fmin(fmax(first, 0), 0x1p52);
}

static bool only_copies(const coopdsm_rate_converter* converter)
{
    return converter->step == 1 && converter->position == floor(converter->position);
}

size_t coopdsm_rate_converter_lookahead(const coopdsm_rate_converter* converter)
{
    return only_copies(converter) ? 0 : converter->reach + 1;
}

static void drop_used_samples(coopdsm_rate_converter* converter)
{
    const size_t used = MIN((size_t)converter->position - converter->reach, converter->filled);
    converter->filled -= used;
    converter->position -= (double)used;
    for (int channel = 0; channel < converter->channels; channel++)
        memmove(converter->samples[channel], converter->samples[channel] + used,
                converter->filled * sizeof(coopdsm_complex));
}

size_t coopdsm_rate_converter_write(coopdsm_rate_converter* converter,
                                    const coopdsm_complex* const* in, size_t offset, size_t count)
{
    if (converter->filled + count > converter->capacity)
        drop_used_samples(converter);
    count = MIN(count, converter->capacity - converter->filled);
    for (int channel = 0; channel < converter->channels; channel++) {
        coopdsm_complex* end = converter->samples[channel] + converter->filled;
        if (in)
            memcpy(end, in[channel] + offset, count * sizeof *end);
        else
            memset(end, 0, count * sizeof *end);
    }
    converter->filled += count;
    return count;
}

size_t coopdsm_rate_converter_read(coopdsm_rate_converter* converter, coopdsm_complex* const* out,
                                   size_t offset, size_t room)
{
    const double ahead = (double)converter->filled -
                         (double)coopdsm_rate_converter_lookahead(converter) - converter->position;
    const size_t count = ahead > 0 ? MIN(room, (size_t)ceil(ahead / converter->step)) : 0;
    for (int channel = 0; count > 0 && channel < converter->channels; channel++) {
        const coopdsm_complex* samples = converter->samples[channel];
        if (only_copies(converter))
            memcpy(out[channel] + offset, samples + (size_t)converter->position,
                   count * sizeof *samples);
        else
            coopdsm_resampler_apply(converter->resampler, samples, converter->position, count,
                                    out[channel] + offset);
    }
    converter->position += (double)count * converter->step;
    return count;
}
