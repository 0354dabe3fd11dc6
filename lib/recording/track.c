/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A capture tuned to F holds the link's carrier L at L - F. So sample n is multiplied by
 * e^(-2 pi j (L - F) n / rate), and the result is read at multiples of the step. Both count n from
 * the recording's start and through its gaps, so that phase and time stamps stay true.
 */
#include "recording/track.h"

#include "base/numbers.h"
#include "phy/pulse.h"

#include <volk/volk.h>

bool dataset_reaches(const dataset* set, double tuned, double frequency)
{
    return fabs(frequency - tuned) < set->sample_rate / 2;
}

static int64_t link_time(const track* self, int64_t time)
{
    return self->converter ? (int64_t)ceil((double)time / self->step) : time;
}

coopdsm_status track_start(track* self, arena* memory, double sample_rate, double frequency)
{
    const dataset* set = self->first;
    self->frequency = frequency;
    self->step = sample_rate > 0 && set->sample_rate > 0 ? set->sample_rate / sample_rate : 1;
    if (self->step != 1)
        TRY(coopdsm_rate_converter_create(self->step, set->channels, &self->converter));
    self->reader = ARENA_NEW(memory, dataset_reader, 1);
    for (int channel = 0; channel < set->channels; channel++) {
        self->raw[channel] = ARENA_NEW(memory, coopdsm_complex, TRACK_CHUNK);
        self->samples[channel] =
            self->converter ? ARENA_NEW(memory, coopdsm_complex, TRACK_CHUNK) : self->raw[channel];
    }
    TRY(arena_status(memory));
    TRY(dataset_open(self->reader, set));
    self->time = link_time(self, self->delay + self->reader->time);
    self->converted_until = -1;
    return COOPDSM_OK;
}

void track_release(track* self)
{
    if (self->reader)
        dataset_close(self->reader);
    coopdsm_rate_converter_destroy(self->converter);
}

/* What was recorded while the radio was tuned far away passes as it is, and holds no burst. */
static void shift(track* self, const dataset* set, double tuned)
{
    if (tuned == self->frequency || !dataset_reaches(set, tuned, self->frequency))
        return;
    const double cycles = (tuned - self->frequency) / set->sample_rate;
    _Alignas(ROW_BYTES) coopdsm_complex wave[TRACK_CHUNK];
    carrier_wave((double)fmodl((long double)cycles * self->raw_time, 1), cycles,
                 round_up(self->raw_count, ROW_FLOATS), wave);
    for (int channel = 0; channel < set->channels; channel++)
        volk_32fc_x2_multiply_32fc(self->raw[channel], self->raw[channel], wave,
                                   (unsigned)self->raw_count);
}

static coopdsm_status read_raw(track* self)
{
    dataset_reader* reader = self->reader;
    for (self->raw_count = self->raw_used = 0; self->raw_count == 0 && !self->ended;) {
        const dataset* set = reader->set;
        const double tuned = set->runs[reader->run].frequency;
        const int64_t since_first =
            set == self->first ? 0 : MIN(set->index - MAX(self->first->index, 0), LATEST_TIME);
        self->raw_time = MAX(self->raw_time, self->delay + since_first + reader->time);
        TRY(dataset_read(reader, self->raw, TRACK_CHUNK, &self->raw_count));
        shift(self, set, tuned);
        if (self->raw_count == 0 && set->next)
            TRY(dataset_open(reader, set->next));
        else
            self->ended = self->raw_count == 0;
    }
    return COOPDSM_OK;
}

/* Before a gap or the end, silence drives out the samples that the converter still holds. */
static coopdsm_status convert(track* self)
{
    coopdsm_rate_converter* converter = self->converter;
    for (;;) {
        const int64_t owed =
            self->converted_until < 0 ? 0 : link_time(self, self->converted_until) - self->time;
        self->count = coopdsm_rate_converter_read(converter, self->samples, 0,
                                                  (size_t)MAX(MIN(owed, TRACK_CHUNK), 0));
        if (self->count > 0)
            return COOPDSM_OK;
        if (self->raw_used == self->raw_count) {
            self->raw_time += (int64_t)self->raw_count;
            TRY(read_raw(self));
        }
        if (!self->ended && self->raw_time + (int64_t)self->raw_used == self->converted_until) {
            const size_t taken =
                coopdsm_rate_converter_write(converter, (const coopdsm_complex* const*)self->raw,
                                             self->raw_used, self->raw_count - self->raw_used);
            self->raw_used += taken;
            self->converted_until += (int64_t)taken;
        } else if (owed > 0) {
            coopdsm_rate_converter_write(converter, NULL, 0,
                                         coopdsm_rate_converter_lookahead(converter) + 1);
        } else if (self->ended) {
            return COOPDSM_OK;
        } else {
            self->time = MAX(self->time, link_time(self, self->raw_time));
            self->converted_until = self->raw_time;
            coopdsm_rate_converter_restart(
                converter, fmax((double)self->time * self->step - (double)self->raw_time, 0));
        }
    }
}

coopdsm_status track_fill(track* self)
{
    if (self->used < self->count)
        return COOPDSM_OK;
    self->used = self->count = 0;
    if (self->converter)
        return convert(self);
    self->raw_time += (int64_t)self->raw_count;
    TRY(read_raw(self));
    self->count = self->raw_count;
    self->time = self->count ? self->raw_time : self->time;
    return COOPDSM_OK;
}
