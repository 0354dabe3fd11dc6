/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "recording/sigmf.h"

#include "base/numbers.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Doubles hold every whole number up to here. */
static const double LARGEST_INDEX = 0x1p53;

typedef struct {
    json_reader json;
    const char* name;
    sigmf_meta* meta;
    char datatype[JSON_TEXT];
    int64_t last_start;
    int64_t gaps;   /* samples missing so far */
    bool has_index; /* a capture has had a global index */
    int64_t first_lead;
} meta_reader;

coopdsm_status sigmf_file_error(const char* name)
{
    return FAIL(COOPDSM_ERROR_FILE, "%s: %s", name, strerror(errno));
}

static bool ends_with(const char* text, const char* ending)
{
    const size_t length = strlen(text);
    return length >= strlen(ending) && !strcmp(text + length - strlen(ending), ending);
}

coopdsm_status sigmf_path(const char* path, const char* ending, char result[SIGMF_PATH])
{
    REQUIRE(path);
    const size_t added = strlen(".sigmf-meta");
    const bool has_ending = ends_with(path, ".sigmf-meta") || ends_with(path, ".sigmf-data");
    const size_t length = strlen(path) - (has_ending ? added : 0);
    if (length == 0 || path[length - 1] == '/')
        return INVALID("path: '%s' names no recording", path);
    if (length + added >= SIGMF_PATH)
        return INVALID("path: it is longer than %d bytes", SIGMF_PATH);
    snprintf(result, SIGMF_PATH, "%.*s.sigmf-%s", (int)length, path, ending);
    return COOPDSM_OK;
}

static coopdsm_status not_json(const meta_reader* reader)
{
    return INVALID("%s: this is not SigMF metadata; see line %lu", reader->name, reader->json.line);
}

static coopdsm_status read_whole(meta_reader* reader, const char* key, double low, double high,
                                 int64_t* result)
{
    double value = 0;
    if (!json_number(&reader->json, &value) || value < low || value > high || value != floor(value))
        return reader->json.failed ? not_json(reader)
                                   : INVALID("%s: %s must be a whole number from %.0f to %.0f",
                                             reader->name, key, low, high);
    *result = (int64_t)value;
    return COOPDSM_OK;
}

static coopdsm_status read_global_field(meta_reader* reader, const char* key)
{
    json_reader* json = &reader->json;
    sigmf_meta* meta = reader->meta;
    if (!strcmp(key, "core:datatype")) {
        json_string(json, reader->datatype);
    } else if (!strcmp(key, "core:dataset")) {
        if (json_string(json, meta->dataset) && strchr(meta->dataset, '/'))
            return INVALID("%s: core:dataset must name a file in the same folder", reader->name);
    } else if (!strcmp(key, "core:version")) {
        char version[JSON_TEXT];
        if (json_string(json, version) && strtol(version + (version[0] == 'v'), NULL, 10) > 1)
            return INVALID("%s: it is SigMF %.20s, and this release reads version 1", reader->name,
                           version);
    } else if (!strcmp(key, "core:sample_rate")) {
        if (!json_number(json, &meta->sample_rate))
            meta->sample_rate = 0;
        else if (meta->sample_rate < 1 || meta->sample_rate > 1e10)
            return INVALID("%s: core:sample_rate must be from 1 to 1e10", reader->name);
    } else if (!strcmp(key, "core:num_channels")) {
        int64_t channels = 0;
        TRY(read_whole(reader, key, 1, COOPDSM_MAX_RECORDED_CHANNELS, &channels));
        meta->channels = (int)channels;
    } else if (!strcmp(key, "core:trailing_bytes")) {
        return read_whole(reader, key, 0, LARGEST_INDEX, &meta->trailing_bytes);
    } else {
        json_skip(json);
    }
    return COOPDSM_OK;
}

/* `index` is the capture's global index, or -1. */
static coopdsm_status add_capture(meta_reader* reader, sigmf_break capture, int64_t index)
{
    if (capture.sample < reader->last_start)
        return INVALID("%s: the captures are not in order", reader->name);
    reader->last_start = capture.sample;
    const int64_t gaps_before = reader->gaps;
    if (index >= 0) {
        const int64_t lead = index - capture.sample;
        if (!reader->has_index && capture.sample == 0)
            reader->first_lead = lead;
        reader->has_index = true;
        reader->gaps = MAX(reader->gaps, lead - reader->first_lead);
    }
    if (reader->gaps == gaps_before && capture.header_bytes == 0)
        return COOPDSM_OK;
    if (reader->meta->break_count == SIGMF_MOST_BREAKS)
        return INVALID("%s: it has more than %d gaps", reader->name, SIGMF_MOST_BREAKS);
    capture.time = capture.sample + reader->gaps;
    reader->meta->breaks[reader->meta->break_count++] = capture;
    return COOPDSM_OK;
}

static coopdsm_status read_capture(meta_reader* reader)
{
    json_reader* json = &reader->json;
    sigmf_break capture = {.sample = reader->last_start};
    int64_t index = -1;
    char key[JSON_TEXT];
    for (json_enter(json, '{'); json_member(json, key);) {
        double frequency;
        if (!strcmp(key, "core:sample_start"))
            TRY(read_whole(reader, key, 0, LARGEST_INDEX, &capture.sample));
        else if (!strcmp(key, "core:global_index"))
            TRY(read_whole(reader, key, 0, LARGEST_INDEX, &index));
        else if (!strcmp(key, "core:header_bytes"))
            TRY(read_whole(reader, key, 0, UINT32_MAX, &capture.header_bytes));
        else if (strcmp(key, "core:frequency") != 0 || reader->meta->frequency != 0)
            json_skip(json);
        else if (json_number(json, &frequency))
            reader->meta->frequency = frequency;
    }
    return add_capture(reader, capture, index);
}

static coopdsm_status parse_datatype(const meta_reader* reader)
{
    static const char* const types[] = {"cf32", "cf64", "ci8",  "ci16",
                                        "ci32", "cu8",  "cu16", "cu32"};
    const char* text = reader->datatype;
    if (!*text)
        return INVALID("%s: it has no core:datatype", reader->name);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        const size_t length = strlen(types[i]);
        if (strncmp(text, types[i], length) != 0)
            continue;
        const char* order = text + length;
        reader->meta->type =
            (sample_type){text[1], (int)strtol(types[i] + 2, NULL, 10) / 8, !strcmp(order, "_be")};
        if (!*order || !strcmp(order, "_le") || !strcmp(order, "_be"))
            return COOPDSM_OK;
    }
    return INVALID("%s: core:datatype '%.20s' is not a complex type such as cf32_le or ci16_le",
                   reader->name, text);
}

coopdsm_status sigmf_read_meta(FILE* file, const char* name, sigmf_meta* meta)
{
    meta_reader reader = {.name = name, .meta = meta};
    json_reader* json = &reader.json;
    meta->channels = 1;
    json_start(json, file);
    char key[JSON_TEXT];
    for (json_enter(json, '{'); json_member(json, key);) {
        if (!strcmp(key, "global"))
            for (json_enter(json, '{'); json_member(json, key);)
                TRY(read_global_field(&reader, key));
        else if (!strcmp(key, "captures"))
            for (json_enter(json, '['); json_element(json);)
                TRY(read_capture(&reader));
        else
            json_skip(json);
    }
    if (ferror(file))
        return sigmf_file_error(name);
    return json_finish(json) ? parse_datatype(&reader) : not_json(&reader);
}
