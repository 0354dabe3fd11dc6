/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/numbers.h"
#include "recording/sigmf.h"

#include <string.h>
#include <sys/stat.h>

enum { CHUNK_PARTS = 1 << 15 /* of I or Q */ };

struct coopdsm_player {
    arena memory;
    sigmf_meta meta;
    char name[SIGMF_PATH];
    FILE* file;
    int64_t bytes_left;
    int64_t sample;
    int64_t time;
    size_t next_break;
    uint8_t bytes[CHUNK_PARTS * sizeof(double)];
    float parts[CHUNK_PARTS];
};

/* Returns how many whole items it read. */
static size_t read_items(coopdsm_player* player, size_t size, size_t count)
{
    count = fread(player->bytes, size, MIN(count, (size_t)player->bytes_left / size), player->file);
    player->bytes_left -= (int64_t)(count * size);
    return count;
}

static void pass_breaks(coopdsm_player* player)
{
    for (; player->next_break < player->meta.break_count; player->next_break++) {
        const sigmf_break* next = &player->meta.breaks[player->next_break];
        if (next->sample > player->sample)
            return;
        player->time = next->time;
        for (size_t left = (size_t)next->header_bytes, count = 1; left && count; left -= count)
            count = read_items(player, 1, MIN(left, sizeof player->bytes));
    }
}

static coopdsm_status open_data(coopdsm_player* player, const char* path)
{
    TRY(sigmf_path(path, "data", player->name));
    if (player->meta.dataset[0]) {
        char* slash = strrchr(player->name, '/');
        char* leaf = slash ? slash + 1 : player->name;
        if (strlen(player->meta.dataset) >= (size_t)(player->name + SIGMF_PATH - leaf))
            return INVALID("path: it is longer than %d bytes", SIGMF_PATH);
        memcpy(leaf, player->meta.dataset, strlen(player->meta.dataset) + 1);
    }
    struct stat facts;
    player->file = fopen(player->name, "rbe");
    if (!player->file || fstat(fileno(player->file), &facts) != 0)
        return sigmf_file_error(player->name);
    player->bytes_left =
        S_ISREG(facts.st_mode) ? MAX(facts.st_size - player->meta.trailing_bytes, 0) : INT64_MAX;
    pass_breaks(player);
    return COOPDSM_OK;
}

static coopdsm_status init(coopdsm_player* player, const char* path)
{
    TRY(sigmf_path(path, "meta", player->name));
    FILE* file = fopen(player->name, "rbe");
    if (!file)
        return sigmf_file_error(player->name);
    const coopdsm_status status = sigmf_read_meta(file, player->name, &player->meta);
    fclose(file);
    return status == COOPDSM_OK ? open_data(player, path) : status;
}

coopdsm_status coopdsm_player_create(const char* path, coopdsm_player** player)
{
    REQUIRE(player);
    *player = arena_create_owner(sizeof **player);
    const coopdsm_status status = *player ? init(*player, path) : OUT_OF_MEMORY();
    if (status != COOPDSM_OK) {
        coopdsm_player_destroy(*player);
        *player = NULL;
    }
    return status;
}

void coopdsm_player_destroy(coopdsm_player* player)
{
    if (!player)
        return;
    if (player->file)
        fclose(player->file);
    arena_release(&player->memory);
}

int coopdsm_player_channels(const coopdsm_player* player)
{
    return player->meta.channels;
}

double coopdsm_player_sample_rate(const coopdsm_player* player)
{
    return player->meta.sample_rate;
}

double coopdsm_player_frequency(const coopdsm_player* player)
{
    return player->meta.frequency;
}

int64_t coopdsm_player_time(const coopdsm_player* player)
{
    return player->time;
}

static void swap_bytes(uint8_t* bytes, size_t size, size_t count)
{
    for (; count > 0; count--, bytes += size)
        for (size_t i = 0; i < size / 2; i++) {
            const uint8_t first = bytes[i];
            bytes[i] = bytes[size - 1 - i];
            bytes[size - 1 - i] = first;
        }
}

#define CONVERT(type, scale, shift)                                                                \
    for (size_t i = 0; i < count; i++) {                                                           \
        type value;                                                                                \
        memcpy(&value, bytes + i * sizeof value, sizeof value);                                    \
        parts[i] = (float)value * (scale) - (shift);                                               \
    }

static void to_floats(sample_type type, uint8_t* bytes, size_t count, float* parts)
{
    if (type.big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
        swap_bytes(bytes, (size_t)type.bytes, count);
    if (type.kind == 'f' && type.bytes == 4)
        memcpy(parts, bytes, count * sizeof *parts);
    else if (type.kind == 'f')
        CONVERT(double, 1, 0)
    else if (type.kind == 'i' && type.bytes == 1)
        CONVERT(int8_t, 0x1p-7f, 0)
    else if (type.kind == 'i' && type.bytes == 2)
        CONVERT(int16_t, 0x1p-15f, 0)
    else if (type.kind == 'i')
        CONVERT(int32_t, 0x1p-31f, 0)
    else if (type.bytes == 1)
        CONVERT(uint8_t, 0x1p-7f, 1)
    else if (type.bytes == 2)
        CONVERT(uint16_t, 0x1p-15f, 1)
    else
        CONVERT(uint32_t, 0x1p-31f, 1)
}

coopdsm_status coopdsm_player_read(coopdsm_player* player, coopdsm_complex* const* channels,
                                   size_t room, size_t* count)
{
    REQUIRE(player);
    REQUIRE(channels);
    REQUIRE(count);
    const sigmf_meta* meta = &player->meta;
    const size_t stride = 2 * (size_t)meta->channels;
    room = MIN(room, CHUNK_PARTS / stride);
    if (player->next_break < meta->break_count)
        room = MIN(room, (size_t)(meta->breaks[player->next_break].sample - player->sample));
    *count = read_items(player, stride * (size_t)meta->type.bytes, room);
    to_floats(meta->type, player->bytes, *count * stride, player->parts);
    for (int channel = 0; channel < meta->channels; channel++)
        for (size_t i = 0; i < *count; i++)
            memcpy(&channels[channel][i], player->parts + i * stride + 2 * channel,
                   sizeof(coopdsm_complex));
    player->sample += (int64_t)*count;
    player->time += (int64_t)*count;
    pass_breaks(player);
    return ferror(player->file) ? sigmf_file_error(player->name) : COOPDSM_OK;
}
