/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/decimal.h"
#include "base/numbers.h"
#include "recording/files.h"

#include <gr-coopdsm/recording.h>

#include <inttypes.h>
#include <string.h>

enum { CHUNK_SAMPLES = 1 << 14 };
/* Each annotation overwrites this, and writes it anew. */
static const char CLOSING[] = "\n  ]\n}\n";

struct coopdsm_recorder {
    arena memory;
    char meta_name[PATH_SIZE];
    char data_name[PATH_SIZE];
    FILE* meta;
    FILE* data;
    size_t channels;
    int64_t time;
    bool has_annotation;
    coopdsm_complex samples[CHUNK_SAMPLES];
};

/* `ending` is "meta" or "data". */
static coopdsm_status sigmf_path(const char* path, const char* ending, char result[PATH_SIZE])
{
    REQUIRE(path);
    const size_t length = sigmf_stem(path);
    if (length == 0 || path[length - 1] == '/')
        return INVALID("path: '%s' names no recording", path);
    if (length + strlen(".sigmf-meta") >= PATH_SIZE)
        return INVALID("path: it is longer than %d bytes", PATH_SIZE);
    snprintf(result, PATH_SIZE, "%.*s.sigmf-%s", (int)length, path, ending);
    return COOPDSM_OK;
}

static coopdsm_status close_annotations(coopdsm_recorder* recorder)
{
    fputs(CLOSING, recorder->meta);
    return fflush(recorder->meta) == 0 ? COOPDSM_OK : file_error(recorder->meta_name);
}

static coopdsm_status write_meta(coopdsm_recorder* recorder, double sample_rate, double frequency)
{
    char number[DECIMAL_SIZE];
    decimal_format(sample_rate, number);
    fprintf(recorder->meta,
            "{\n  \"global\": {\n"
            "    \"core:version\": \"1.0.0\",\n"
            "    \"core:datatype\": \"cf32_%s\",\n"
            "    \"core:num_channels\": %zu,\n"
            "    \"core:sample_rate\": %s,\n"
            "    \"core:recorder\": \"gr-coopdsm " COOPDSM_VERSION "\"\n  },\n"
            "  \"captures\": [{\"core:sample_start\": 0",
            __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "be" : "le", recorder->channels, number);
    decimal_format(frequency, number);
    if (frequency != 0)
        fprintf(recorder->meta, ", \"core:frequency\": %s", number);
    fputs("}],\n  \"annotations\": [", recorder->meta);
    return close_annotations(recorder);
}

static coopdsm_status init(coopdsm_recorder* recorder, const char* path, int channels,
                           double sample_rate, double frequency)
{
    if (channels < 1 || channels > COOPDSM_MAX_RECORDED_CHANNELS)
        return INVALID("channels: must be from 1 to %d, not %d", COOPDSM_MAX_RECORDED_CHANNELS,
                       channels);
    if (!(sample_rate >= 1 && sample_rate <= 1e10))
        return INVALID("sample_rate: must be from 1 to 1e10, not %g", sample_rate);
    if (!(fabs(frequency) <= 1e12))
        return INVALID("frequency: must be at most 1e12, not %g", frequency);
    recorder->channels = (size_t)channels;
    TRY(sigmf_path(path, "meta", recorder->meta_name));
    TRY(sigmf_path(path, "data", recorder->data_name));
    recorder->data = fopen(recorder->data_name, "wbe");
    if (!recorder->data)
        return file_error(recorder->data_name);
    setvbuf(recorder->data, NULL, _IONBF, 0);
    recorder->meta = fopen(recorder->meta_name, "wbe");
    if (!recorder->meta)
        return file_error(recorder->meta_name);
    return write_meta(recorder, sample_rate, frequency);
}

coopdsm_status coopdsm_recorder_create(const char* path, int channels, double sample_rate,
                                       double frequency, coopdsm_recorder** recorder)
{
    REQUIRE(recorder);
    *recorder = arena_create_owner(sizeof **recorder);
    const coopdsm_status status =
        *recorder ? init(*recorder, path, channels, sample_rate, frequency) : OUT_OF_MEMORY();
    if (status != COOPDSM_OK) {
        coopdsm_recorder_destroy(*recorder);
        *recorder = NULL;
    }
    return status;
}

void coopdsm_recorder_destroy(coopdsm_recorder* recorder)
{
    if (!recorder)
        return;
    if (recorder->data)
        fclose(recorder->data);
    if (recorder->meta)
        fclose(recorder->meta);
    arena_release(&recorder->memory);
}

int64_t coopdsm_recorder_time(const coopdsm_recorder* recorder)
{
    return recorder->time;
}

coopdsm_status coopdsm_recorder_write(coopdsm_recorder* recorder,
                                      const coopdsm_complex* const* channels, size_t count)
{
    REQUIRE(recorder);
    const size_t stride = recorder->channels;
    for (size_t done = 0; done < count;) {
        const size_t part = MIN(count - done, CHUNK_SAMPLES / stride);
        for (size_t channel = 0; channel < stride; channel++)
            for (size_t i = 0; i < part; i++)
                recorder->samples[i * stride + channel] =
                    channels ? channels[channel][done + i] : 0;
        if (fwrite(recorder->samples, stride * sizeof(coopdsm_complex), part, recorder->data) <
            part)
            return file_error(recorder->data_name);
        recorder->time += (int64_t)part;
        done += part;
    }
    return COOPDSM_OK;
}

coopdsm_status coopdsm_recorder_mark(coopdsm_recorder* recorder, size_t count)
{
    REQUIRE(recorder);
    if (fseek(recorder->meta, -(long)strlen(CLOSING), SEEK_CUR) != 0)
        return file_error(recorder->meta_name);
    fprintf(recorder->meta,
            "%s\n    {\"core:sample_start\": %" PRId64
            ", \"core:sample_count\": %zu, \"core:label\": \"burst\"}",
            recorder->has_annotation ? "," : "", recorder->time, count);
    recorder->has_annotation = true;
    return close_annotations(recorder);
}
