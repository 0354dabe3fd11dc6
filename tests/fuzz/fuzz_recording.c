/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The input is a recording's two files, a collection, an archive or a WAV file, by how it looks. It
 * plays to its end, as it is and converted, or is refused with the name that was typed.
 */
#include <gr-coopdsm/recording.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ROOM = 700, PATH_SIZE = 64, MOST_SAMPLES = 20000 };
enum { META, DATA, COLLECTION, ARCHIVE, WAV, STREAM_META, STREAM_DATA, FILES };
static char folder[] = "/tmp/coopdsm-fuzz-XXXXXX";
static char paths[FILES][PATH_SIZE];

static void check(int holds)
{
    if (!holds)
        abort();
}

static void clean_up(void)
{
    for (int file = 0; file < FILES; file++)
        remove(paths[file]);
    rmdir(folder);
}

static void save(int which, const void* data, size_t size)
{
    remove(paths[which]);
    FILE* file = fopen(paths[which], "wb");
    check(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

static void prepare(void)
{
    static const char* const names[FILES] = {"a.sigmf-meta", "a.sigmf-data", "c.sigmf-collection",
                                             "d.sigmf",      "e.wav",        "b.sigmf-meta",
                                             "b.sigmf-data"};
    static const char stream[] = "{\"global\": {\"core:datatype\": \"ci8\"}}";
    check(mkdtemp(folder) && atexit(clean_up) == 0);
    for (int file = 0; file < FILES; file++)
        snprintf(paths[file], PATH_SIZE, "%s/%s", folder, names[file]);
    save(STREAM_META, stream, strlen(stream));
    save(STREAM_DATA, stream, strlen(stream));
}

static void play(coopdsm_player* player)
{
    static coopdsm_complex samples[COOPDSM_MAX_RECORDED_CHANNELS][ROOM];
    coopdsm_complex* channels[COOPDSM_MAX_RECORDED_CHANNELS];
    for (int channel = 0; channel < coopdsm_player_channels(player); channel++)
        channels[channel] = samples[channel];
    for (size_t count = 1, total = 0; count > 0 && total < MOST_SAMPLES; total += count) {
        const int64_t before = coopdsm_player_time(player);
        if (coopdsm_player_read(player, channels, ROOM, &count) != COOPDSM_OK)
            return;
        check(before >= 0 && count <= ROOM &&
              coopdsm_player_time(player) >= before + (int64_t)count);
    }
}

static int holds(const uint8_t* data, size_t size, const char* word)
{
    for (size_t at = 0; at + strlen(word) <= size; at++)
        if (!memcmp(data + at, word, strlen(word)))
            return 1;
    return 0;
}

/* No mutation would keep a tar header's checksum right. */
static void mend_checksums(uint8_t* data, size_t size)
{
    for (uint8_t* block = data; block + 512 <= data + size; block += 512) {
        if (memcmp(block + 257, "ustar", 5) != 0)
            continue;
        memset(block + 148, ' ', 8);
        unsigned sum = 0;
        for (int i = 0; i < 512; i++)
            sum += block[i];
        snprintf((char*)block + 148, 8, "%06o", sum % 01000000);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    if (!paths[0][0])
        prepare();
    const int which = holds(data, size, "ustar")     ? ARCHIVE
                      : holds(data, size, "WAVE")    ? WAV
                      : holds(data, size, "streams") ? COLLECTION
                                                     : META;
    uint8_t* copy = calloc(size + 1, 1);
    check(copy != NULL);
    mend_checksums(size ? memcpy(copy, data, size) : copy, size);
    save(which, copy, size);
    if (which == META)
        save(DATA, copy, size);
    free(copy);

    coopdsm_player* player = NULL;
    if (coopdsm_player_create(paths[which], &player) != COOPDSM_OK) {
        check(!player && (strstr(coopdsm_last_error(), paths[which]) ||
                          strstr(coopdsm_last_error(), "sample_rate")));
        return 0;
    }
    const double rate = coopdsm_player_sample_rate(player);
    const coopdsm_player_options converted = {.sample_rate = rate * (size % 2 ? 0.37 : 1.3),
                                              .frequency =
                                                  coopdsm_player_frequency(player) + rate / 5};
    play(player);
    coopdsm_player_destroy(player);
    if (coopdsm_player_open((const char*[]){paths[which]}, 1, &converted, &player) == COOPDSM_OK)
        play(player);
    coopdsm_player_destroy(player);
    return 0;
}
