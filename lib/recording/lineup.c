/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "recording/lineup.h"

#include "base/numbers.h"

#include <stdlib.h>

/* Each has a file open, and buffers. */
enum { MOST_TRACKS = 256 };

/* A dataset, and the recording that it is a channel of: a collection, or else itself. */
typedef struct {
    dataset* set;
    size_t recording;
    size_t place;
} entry;

static int64_t index_of(const dataset* set)
{
    return MAX(set->index, 0);
}

static int by_index(const void* first, const void* second)
{
    const entry* a = first;
    const entry* b = second;
    if (index_of(a->set) != index_of(b->set))
        return index_of(a->set) < index_of(b->set) ? -1 : 1;
    return a->place < b->place ? -1 : 1;
}

/*
 * A part begins where the one before ends. It may begin later if both say where they stand: a
 * relay's recording says nothing, and belongs beside the source's whatever that says.
 */
static bool continues(const dataset* before, const dataset* set, bool with_gap)
{
    const int64_t gap =
        set->index <= 0 ? -1 : set->index - index_of(before) - dataset_duration(before);
    return set->channels == before->channels && set->sample_rate == before->sample_rate &&
           (gap == 0 || (with_gap && gap > 0 && before->index >= 0));
}

static track* continued_by(const lineup* all, const dataset* set)
{
    for (int with_gap = 0; with_gap <= 1; with_gap++)
        for (track* each = all->tracks; each < all->tracks + all->count; each++)
            if (continues(each->last, set, with_gap))
                return each;
    return NULL;
}

/* Leaves the entries that begin a track, in the order in which they were given. */
static void chain(entry* entries, size_t count, entry* sorted, lineup* result)
{
    for (size_t i = 0; i < count; i++) {
        entries[i].set->next = NULL;
        sorted[i] = entries[i];
    }
    qsort(sorted, count, sizeof *sorted, by_index);
    for (size_t i = 0; i < count; i++) {
        dataset* set = sorted[i].set;
        track* earlier = continued_by(result, set);
        if (earlier) {
            earlier->last = earlier->last->next = set;
            entries[sorted[i].place].set = NULL;
        } else {
            result->tracks[result->count++] = (track){.first = set, .last = set};
        }
    }
}

/* Recordings that all say where they stand in one stream are aligned by that. */
static void align(lineup* all)
{
    const dataset* earliest = all->tracks[0].first;
    for (size_t i = 0; i < all->count; i++)
        if (all->tracks[i].first->index < 0 ||
            all->tracks[i].first->sample_rate != earliest->sample_rate)
            return;
    for (size_t i = 0; i < all->count; i++)
        all->tracks[i].delay = MIN(all->tracks[i].first->index - earliest->index, LATEST_TIME);
}

static int width_of(const entry* entries, size_t count, size_t recording)
{
    int width = 0;
    for (size_t i = 0; i < count && width <= COOPDSM_MAX_RECORDED_CHANNELS; i++)
        width += entries[i].set && entries[i].recording == recording ? entries[i].set->channels : 0;
    return width;
}

/* They fill the channels in order, and start again at the first once all are full. */
static coopdsm_status place(const entry* entries, size_t count, int wanted, lineup* all)
{
    int filled = 0;
    const dataset* last = NULL;
    for (size_t i = 0; i < count; i++) {
        if (!entries[i].set)
            continue;
        last = entries[i].set;
        const int width = width_of(entries, count, entries[i].recording);
        if (width > COOPDSM_MAX_RECORDED_CHANNELS)
            return INVALID("channels: %s has more than %d", last->typed,
                           COOPDSM_MAX_RECORDED_CHANNELS);
        all->channels = wanted ? wanted : all->channels ? all->channels : width;
        if (wanted ? width > wanted || filled + last->channels > wanted : width != all->channels)
            return INVALID("channels: %s has %d, not %d", last->typed, width,
                           wanted ? wanted - filled : all->channels);
        for (track* each = all->tracks; each < all->tracks + all->count; each++)
            each->first_channel = each->first == last ? filled : each->first_channel;
        filled += last->channels;
        filled = filled == all->channels ? 0 : filled;
    }
    if (filled && last)
        return INVALID("channels: %s%s %d, not %d", last->typed,
                       all->count > 1 ? " and the others leave" : " has", filled, wanted);
    return COOPDSM_OK;
}

coopdsm_status line_up(arena* memory, const capture* captures, size_t count, int channels,
                       lineup* result)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        for (const dataset* set = captures[i].first; set; set = set->next)
            total++;
    entry* entries = ARENA_NEW(memory, entry, 2 * total);
    *result = (lineup){.tracks = ARENA_NEW(memory, track, total)};
    TRY(arena_status(memory));
    size_t at = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t first = at;
        for (dataset* set = captures[i].first; set; set = set->next, at++)
            entries[at] = (entry){set, captures[i].side_by_side ? first : at, at};
    }
    chain(entries, total, entries + total, result);
    if (result->count > MOST_TRACKS)
        return INVALID("%s: more than %d recordings would play at once",
                       result->tracks[MOST_TRACKS].first->typed, MOST_TRACKS);
    align(result);
    return place(entries, total, channels, result);
}
