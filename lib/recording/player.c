/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/numbers.h"
#include "phy/volk_warm_up.h"
#include "recording/lineup.h"

#include <volk/volk.h>

#include <stdarg.h>
#include <string.h>

enum { MOST_NOTES = 7, NOTE_SIZE = 512 };
/* A burst takes up this fraction of the link's sample rate. */
static const double OCCUPIED = 0.675;

struct coopdsm_player {
    arena memory;
    lineup lineup;
    double sample_rate;
    double frequency; /* NaN if it is not known */
    int64_t time;
    size_t file_count;
    const char** files;
    size_t note_count;
    char notes[MOST_NOTES][NOTE_SIZE];
};

static __attribute__((format(printf, 2, 3))) void note(coopdsm_player* player, const char* format,
                                                       ...)
{
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): started on the line above */
    vsnprintf(player->notes[player->note_count++], NOTE_SIZE, format, arguments);
    va_end(arguments);
}

static coopdsm_status check_options(const coopdsm_player_options* options, sample_type* format)
{
    if (options->channels < 0 || options->channels > COOPDSM_MAX_RECORDED_CHANNELS)
        return INVALID("channels: must be from 0 to %d, not %d", COOPDSM_MAX_RECORDED_CHANNELS,
                       options->channels);
    if (options->format && !sample_type_named(options->format, format))
        return INVALID("format: '%.20s' is not cf32, ci16, ci8, cu8 or another of SigMF's types",
                       options->format);
    const struct {
        const char* name;
        double value, least;
    } numbers[] = {{"capture_rate", options->capture_rate, 1},
                   {"capture_frequency", options->capture_frequency, -1e12},
                   {"sample_rate", options->sample_rate, 1},
                   {"frequency", options->frequency, -1e12}};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (numbers[i].value != 0 &&
            !(numbers[i].value >= numbers[i].least && numbers[i].value <= 1e12))
            return INVALID("%s: must be from %g to 1e12, not %g", numbers[i].name, numbers[i].least,
                           numbers[i].value);
    return COOPDSM_OK;
}

/* Gives the datasets what they do not say themselves, and lists their files. */
static coopdsm_status complete(coopdsm_player* player, const capture* captures,
                               const char* const* paths, size_t count,
                               const coopdsm_player_options* options)
{
    size_t sets = 0;
    for (size_t i = 0; i < count; i++)
        for (const dataset* set = captures[i].first; set; set = set->next)
            sets++;
    player->files = ARENA_NEW(&player->memory, const char*, 2 * sets + count);
    TRY(arena_status(&player->memory));
    double rate = 0, frequency = 0; /* as the first recording says them */
    const char *null_rate = NULL, *null_frequency = NULL;
    bool needs_format = false, needs_rate = false, needs_frequency = false;
    for (size_t i = 0; i < count; i++) {
        if (captures[i].side_by_side)
            player->files[player->file_count++] = captures[i].typed;
        for (dataset* set = captures[i].first; set; set = set->next) {
            player->files[player->file_count++] = set->data.path;
            if (set->meta_path)
                player->files[player->file_count++] = set->meta_path;
            rate = rate != 0 ? rate : set->sample_rate;
            frequency = frequency != 0 ? frequency : set->runs[0].frequency;
            null_rate = set->null_rate ? set->typed : null_rate;
            null_frequency = set->null_frequency ? set->typed : null_frequency;
            needs_format |= set->is_raw;
            needs_rate |= set->sample_rate == 0;
            needs_frequency |= isnan(set->runs[0].frequency);
            set->sample_rate = set->sample_rate ? set->sample_rate : options->capture_rate;
            for (size_t run = 0; run < set->run_count && options->capture_frequency != 0; run++)
                if (isnan(set->runs[run].frequency))
                    set->runs[run].frequency = options->capture_frequency;
            if (set->is_raw && count == 1 && options->channels)
                set->channels = options->channels;
        }
    }
    if (null_rate && options->capture_rate == 0)
        note(player, "capture_rate: %s has null for core:sample_rate, so the link's is taken",
             null_rate);
    if (null_frequency && options->capture_frequency == 0)
        note(player, "capture_frequency: %s has null for core:frequency, so the link's is taken",
             null_frequency);
    if (options->format && !needs_format)
        note(player, "format: no effect, since %s says its own", paths[0]);
    if (options->capture_rate != 0 && !needs_rate)
        note(player, "capture_rate: no effect, since %s says %.10g", paths[0], rate);
    if (options->capture_frequency != 0 && !needs_frequency)
        note(player, "capture_frequency: no effect, since %s says %.10g", paths[0], frequency);
    return COOPDSM_OK;
}

static coopdsm_status choose_rate(coopdsm_player* player, double wanted)
{
    const lineup* all = &player->lineup;
    const dataset* slowest = NULL;
    const dataset* other = NULL;
    for (const track* each = all->tracks; each < all->tracks + all->count; each++) {
        const dataset* set = each->first;
        if (set->sample_rate > 0 && slowest && set->sample_rate != slowest->sample_rate)
            other = set->sample_rate > slowest->sample_rate ? set : slowest;
        if (set->sample_rate > 0 && (!slowest || set->sample_rate < slowest->sample_rate))
            slowest = set;
    }
    player->sample_rate = wanted;
    if (slowest && (wanted == 0 || slowest->sample_rate < OCCUPIED * wanted)) {
        if (other)
            return INVALID("sample_rate: %s and %s have different sample rates, so give the "
                           "link's, which both must hold",
                           slowest->typed, other->typed);
        if (wanted > 0)
            note(
                player,
                "sample_rate: no effect, since %s says %.10g, which is too low to hold such a link",
                slowest->typed, slowest->sample_rate);
        player->sample_rate = slowest->sample_rate;
    }
    for (const track* each = all->tracks; each < all->tracks + all->count; each++)
        for (dataset* set = each->first; set; set = set->next)
            set->sample_rate = set->sample_rate ? set->sample_rate : player->sample_rate;
    return COOPDSM_OK;
}

static void choose_frequency(coopdsm_player* player, double wanted)
{
    const lineup* all = &player->lineup;
    const dataset* first = NULL;
    bool reached = false;
    for (const track* each = all->tracks; each < all->tracks + all->count; each++)
        for (const dataset* set = each->first; set; set = set->next)
            for (const dataset_run* run = set->runs; run < set->runs + set->run_count; run++) {
                reached |= run->frequency == wanted || dataset_reaches(set, run->frequency, wanted);
                first = first || isnan(run->frequency) || run->frequency == 0 ? first : set;
            }
    player->frequency = wanted != 0 && (reached || !first) ? wanted
                        : first                            ? first->runs[0].frequency
                                                           : NAN;
    if (wanted != 0 && first && !reached)
        note(player, "frequency: no effect, since %s is tuned to %.10g and does not reach it",
             first->typed, player->frequency);
}

static coopdsm_status init(coopdsm_player* player, const char* const* paths, size_t count,
                           const coopdsm_player_options* options)
{
    sample_type format;
    TRY(check_options(options, &format));
    if (count == 0)
        return INVALID("path: none is given");
    volk_warm_up();
    arena* memory = &player->memory;
    capture* captures = ARENA_NEW(memory, capture, count);
    TRY(arena_status(memory));
    for (size_t i = 0; i < count; i++) {
        REQUIRE(paths[i]);
        TRY(capture_find(memory, paths[i], options->format ? &format : NULL, &captures[i]));
    }
    TRY(complete(player, captures, paths, count, options));
    TRY(line_up(memory, captures, count, options->channels, &player->lineup));
    TRY(choose_rate(player, options->sample_rate));
    choose_frequency(player, options->frequency);
    player->time = INT64_MAX;
    for (track* each = player->lineup.tracks; each < player->lineup.tracks + player->lineup.count;
         each++) {
        TRY(track_start(each, memory, player->sample_rate, player->frequency));
        player->time = MIN(player->time, each->time);
    }
    return COOPDSM_OK;
}

coopdsm_status coopdsm_player_open(const char* const* paths, size_t count,
                                   const coopdsm_player_options* options, coopdsm_player** player)
{
    REQUIRE(player);
    *player = NULL;
    if (count > 0)
        REQUIRE(paths);
    static const coopdsm_player_options none = {0};
    *player = arena_create_owner(sizeof **player);
    const coopdsm_status status =
        *player ? init(*player, paths, count, options ? options : &none) : OUT_OF_MEMORY();
    if (status != COOPDSM_OK) {
        coopdsm_player_destroy(*player);
        *player = NULL;
    }
    return status;
}

coopdsm_status coopdsm_player_create(const char* path, coopdsm_player** player)
{
    return coopdsm_player_open(&path, 1, NULL, player);
}

void coopdsm_player_destroy(coopdsm_player* player)
{
    if (!player)
        return;
    for (size_t i = 0; i < player->lineup.count; i++)
        track_release(&player->lineup.tracks[i]);
    arena_release(&player->memory);
}

int coopdsm_player_channels(const coopdsm_player* player)
{
    return player->lineup.channels;
}

int coopdsm_player_layers(const coopdsm_player* player)
{
    int layers = 0;
    for (size_t i = 0; i < player->lineup.count; i++)
        layers += player->lineup.tracks[i].first_channel == 0;
    return layers;
}

double coopdsm_player_sample_rate(const coopdsm_player* player)
{
    return player->sample_rate;
}

double coopdsm_player_frequency(const coopdsm_player* player)
{
    return isnan(player->frequency) ? 0 : player->frequency;
}

int64_t coopdsm_player_time(const coopdsm_player* player)
{
    return player->time;
}

const char* coopdsm_player_file(const coopdsm_player* player, size_t index)
{
    return index < player->file_count ? player->files[index] : NULL;
}

const char* coopdsm_player_note(const coopdsm_player* player, size_t index)
{
    return index < player->note_count ? player->notes[index] : NULL;
}

/* Moves the time on to the earliest sample that any track has. */
static coopdsm_status fill_tracks(coopdsm_player* player)
{
    int64_t earliest = INT64_MAX;
    for (track* each = player->lineup.tracks; each < player->lineup.tracks + player->lineup.count;
         each++) {
        TRY(track_fill(each));
        earliest = each->count ? MIN(earliest, each->time) : earliest;
    }
    player->time = earliest == INT64_MAX ? player->time : earliest;
    return COOPDSM_OK;
}

static void add_track(track* from, size_t count, coopdsm_complex* const* channels, bool* written)
{
    for (int channel = 0; channel < from->first->channels; channel++) {
        const int to = from->first_channel + channel;
        const coopdsm_complex* samples = from->samples[channel] + from->used;
        if (written[to])
            volk_32f_x2_add_32f((float*)channels[to], (const float*)channels[to],
                                (const float*)samples, 2 * (unsigned)count);
        else
            memcpy(channels[to], samples, count * sizeof *samples);
        written[to] = true;
    }
    from->used += count;
    from->time += (int64_t)count;
}

coopdsm_status coopdsm_player_read(coopdsm_player* player, coopdsm_complex* const* channels,
                                   size_t room, size_t* count)
{
    REQUIRE(player);
    REQUIRE(channels);
    REQUIRE(count);
    *count = 0;
    TRY(fill_tracks(player));
    /* Up to where a track needs more, or one that is in a gap comes back. */
    track* const end = player->lineup.tracks + player->lineup.count;
    bool any = false;
    for (const track* each = player->lineup.tracks; each < end; each++)
        if (each->count) {
            room = MIN(room, each->time > player->time ? (size_t)(each->time - player->time)
                                                       : each->count - each->used);
            any = true;
        }
    if (!any)
        return COOPDSM_OK;
    bool written[COOPDSM_MAX_RECORDED_CHANNELS] = {false};
    for (track* each = player->lineup.tracks; each < end; each++)
        if (each->count && each->time == player->time)
            add_track(each, room, channels, written);
    for (int channel = 0; channel < player->lineup.channels; channel++)
        if (!written[channel])
            memset(channels[channel], 0, room * sizeof **channels);
    *count = room;
    player->time += (int64_t)room;
    return fill_tracks(player);
}
