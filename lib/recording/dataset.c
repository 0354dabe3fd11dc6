/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "recording/dataset.h"

#include "base/numbers.h"

dataset* dataset_new(arena* memory)
{
    dataset* set = ARENA_NEW(memory, dataset, 1);
    dataset_run* run = ARENA_NEW(memory, dataset_run, 1);
    if (!set || !run)
        return NULL;
    run->frequency = NAN;
    *set = (dataset){.channels = 1, .index = -1, .run_count = 1, .runs = run};
    return set;
}

static size_t values_a_sample(const dataset* set)
{
    return (size_t)set->channels * (set->type.real ? 1 : 2);
}

int64_t dataset_duration(const dataset* set)
{
    if (set->data.bytes < 0)
        return LATEST_TIME;
    const int64_t size = (int64_t)values_a_sample(set) * set->type.bytes;
    int64_t bytes = set->data.bytes;
    for (const dataset_run* run = set->runs;; run++) {
        bytes -= MIN(run->header_bytes, bytes);
        if (run + 1 == set->runs + set->run_count || run[1].sample - run->sample >= bytes / size)
            return MIN(run->time + bytes / size, LATEST_TIME);
        bytes -= (run[1].sample - run->sample) * size;
    }
}

/* Returns how many whole items it read. */
static size_t read_items(dataset_reader* reader, size_t size, size_t count)
{
    count = fread(reader->bytes, size, MIN(count, (size_t)reader->bytes_left / size), reader->file);
    reader->bytes_left -= (int64_t)(count * size);
    return count;
}

static void enter_run(dataset_reader* reader, size_t run)
{
    const dataset_run* next = &reader->set->runs[reader->run = run];
    reader->time = MAX(reader->time, next->time);
    for (size_t left = (size_t)next->header_bytes, count = 1; left && count; left -= count)
        count = read_items(reader, 1, MIN(left, sizeof reader->bytes));
}

/* Samples before the next run, after entering those that are due. */
static int64_t rest_of_run(dataset_reader* reader)
{
    const dataset* set = reader->set;
    while (reader->run + 1 < set->run_count && set->runs[reader->run + 1].sample <= reader->sample)
        enter_run(reader, reader->run + 1);
    return reader->run + 1 < set->run_count ? set->runs[reader->run + 1].sample - reader->sample
                                            : INT64_MAX;
}

void dataset_close(dataset_reader* reader)
{
    if (reader->file)
        fclose(reader->file);
    reader->file = NULL;
}

coopdsm_status dataset_open(dataset_reader* reader, const dataset* set)
{
    dataset_close(reader);
    TRY(file_part_open(&set->data, &reader->file));
    reader->set = set;
    reader->bytes_left = set->data.bytes < 0 ? INT64_MAX : set->data.bytes;
    reader->sample = reader->time = 0;
    enter_run(reader, 0);
    rest_of_run(reader);
    return COOPDSM_OK;
}

coopdsm_status dataset_read(dataset_reader* reader, coopdsm_complex* const* channels, size_t room,
                            size_t* count)
{
    const dataset* set = reader->set;
    const size_t stride = values_a_sample(set);
    const size_t rest = (size_t)rest_of_run(reader);
    *count = read_items(reader, stride * (size_t)set->type.bytes,
                        MIN(MIN(room, READ_VALUES / stride), rest));
    sample_type_convert(set->type, reader->bytes, *count * stride, reader->values);
    for (size_t channel = 0; channel < (size_t)set->channels; channel++) {
        const float* values = reader->values + (set->type.real ? channel : 2 * channel);
        for (size_t i = 0; i < *count; i++, values += stride)
            channels[channel][i] = complex_of(values[0], set->type.real ? 0 : values[1]);
    }
    reader->sample += (int64_t)*count;
    reader->time += (int64_t)*count;
    rest_of_run(reader);
    return ferror(reader->file) ? file_error(set->data.name) : COOPDSM_OK;
}
