/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The input is both files of a recording. It plays to its end, or is refused with a file's name. */
#include "recording/sigmf.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ROOM = 7, PATH_SIZE = 64 };
static char folder[] = "/tmp/coopdsm-fuzz-XXXXXX";
static char meta_path[PATH_SIZE], data_path[PATH_SIZE];

static void check(int holds)
{
    if (!holds)
        abort();
}

static void clean_up(void)
{
    remove(meta_path);
    remove(data_path);
    rmdir(folder);
}

static void save(const char* path, const uint8_t* data, size_t size)
{
    remove(path);
    FILE* file = fopen(path, "wb");
    check(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

static void play(coopdsm_player* player, size_t bytes)
{
    static coopdsm_complex samples[COOPDSM_MAX_RECORDED_CHANNELS][ROOM];
    coopdsm_complex* channels[COOPDSM_MAX_RECORDED_CHANNELS];
    for (int channel = 0; channel < coopdsm_player_channels(player); channel++)
        channels[channel] = samples[channel];
    for (size_t count = 1, total = 0; count > 0; total += count) {
        const int64_t before = coopdsm_player_time(player);
        if (coopdsm_player_read(player, channels, ROOM, &count) != COOPDSM_OK)
            return;
        check(count <= ROOM && coopdsm_player_time(player) >= before + (int64_t)count);
        check(2 * total * (size_t)coopdsm_player_channels(player) <= bytes);
    }
}

/* Most inputs end here, which is far quicker than going through files. */
static bool parses(const uint8_t* data, size_t size)
{
    static sigmf_meta meta;
    memset(&meta, 0, offsetof(sigmf_meta, breaks));
    FILE* file = fmemopen((void*)data, size, "rb");
    if (!file)
        return false;
    const coopdsm_status status = sigmf_read_meta(file, "name", &meta);
    fclose(file);
    check(status == COOPDSM_OK || strncmp(coopdsm_last_error(), "name: ", 6) == 0);
    return status == COOPDSM_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    if (!parses(data, size))
        return 0;
    if (!meta_path[0]) {
        check(mkdtemp(folder) && atexit(clean_up) == 0);
        snprintf(meta_path, sizeof meta_path, "%s/a.sigmf-meta", folder);
        snprintf(data_path, sizeof data_path, "%s/a.sigmf-data", folder);
    }
    save(meta_path, data, size);
    save(data_path, data, size);
    coopdsm_player* player = NULL;
    if (coopdsm_player_create(meta_path, &player) == COOPDSM_OK)
        play(player, size);
    else
        check(!player && strstr(coopdsm_last_error(), folder));
    coopdsm_player_destroy(player);
    return 0;
}
