/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "recording/wav.h"

#include "base/numbers.h"

#include <string.h>

enum { OPENING = 12, CHUNK_HEADER = 8, CHUNK_READ = 40, PCM = 1, FLOATS = 3, EXTENSIBLE = 0xfffe };

bool wav_is(const file_part* file)
{
    FILE* stream;
    if (file->bytes < OPENING || file_part_open(file, &stream) != COOPDSM_OK)
        return false;
    char opening[OPENING];
    const bool whole = fread(opening, OPENING, 1, stream) == 1;
    fclose(stream);
    return whole && (!memcmp(opening, "RIFF", 4) || !memcmp(opening, "RF64", 4)) &&
           !memcmp(opening + 8, "WAVE", 4);
}

static coopdsm_status read_format(const char* name, const uint8_t* chunk, dataset* set)
{
    const uint64_t tag = little_endian(chunk, 2);
    const uint64_t coding = tag == EXTENSIBLE ? little_endian(chunk + 24, 2) : tag;
    const int channels = (int)little_endian(chunk + 2, 2);
    if (channels == 0 || channels % 2 || channels > 2 * COOPDSM_MAX_RECORDED_CHANNELS)
        return INVALID("%s: a WAV file needs I and Q for each of up to %d antennas, and this one "
                       "has %d channel%s",
                       name, COOPDSM_MAX_RECORDED_CHANNELS, channels, channels == 1 ? "" : "s");
    const int bytes = (int)little_endian(chunk + 12, 2) / channels;
    if (coding == PCM ? bytes < 1 || bytes > 4 : coding != FLOATS || (bytes != 4 && bytes != 8))
        return INVALID("%s: its samples are neither integers of up to 32 bits nor floats", name);
    set->type = (sample_type){.kind = (char)(coding == FLOATS ? 'f'
                                             : bytes == 1     ? 'u'
                                                              : 'i'),
                              .bytes = bytes};
    set->channels = channels / 2;
    set->sample_rate = (double)little_endian(chunk + 4, 4);
    return COOPDSM_OK;
}

/* SDR programs write two dates and then the frequency. Some put XML there instead. */
static void read_tuning(const uint8_t* chunk, dataset* set)
{
    const uint64_t year = little_endian(chunk, 2);
    if (year > 1900 && year < 3000)
        set->runs[0].frequency = (double)little_endian(chunk + 32, 4);
}

static coopdsm_status read_chunks(const file_part* file, FILE* stream, dataset* set)
{
    uint64_t long_size = 0;
    uint8_t header[CHUNK_HEADER];
    for (int64_t at = OPENING;
         fseeko(stream, at, SEEK_SET) == 0 && fread(header, sizeof header, 1, stream) == 1;) {
        uint64_t size = little_endian(header + 4, 4);
        uint8_t chunk[CHUNK_READ] = {0};
        at += CHUNK_HEADER;
        if (!memcmp(header, "data", 4) && set->type.bytes) {
            /* A recorder that was stopped, or that passed 4 GB, leaves no true size. */
            const uint64_t left = (uint64_t)MAX(file->bytes - at, 0);
            size = size == UINT32_MAX ? long_size : left > size + UINT32_MAX ? 0 : size;
            set->data =
                (file_part){file->path, file->name, at, (int64_t)(size ? MIN(size, left) : left)};
            return COOPDSM_OK;
        }
        if (fread(chunk, 1, MIN(size, sizeof chunk), stream) < MIN(size, sizeof chunk))
            break;
        if (!memcmp(header, "fmt ", 4))
            TRY(read_format(file->name, chunk, set));
        else if (!memcmp(header, "ds64", 4))
            long_size = little_endian(chunk + 8, 8);
        else if (!memcmp(header, "auxi", 4))
            read_tuning(chunk, set);
        at += (int64_t)(size + size % 2);
    }
    return INVALID("%s: this WAV file has no %s chunk", file->name,
                   set->type.bytes ? "data" : "fmt");
}

coopdsm_status wav_read(const file_part* file, dataset* set)
{
    if (!wav_is(file))
        return INVALID("%s: this is not a WAV file", file->name);
    FILE* stream;
    TRY(file_part_open(file, &stream));
    const coopdsm_status status = read_chunks(file, stream, set);
    fclose(stream);
    return status;
}
