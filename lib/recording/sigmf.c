/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A number may be written as text. Some tools write null for a rate, frequency or text that they do
 * not know, and that says nothing. Any other value of the wrong type is refused by the field's
 * name.
 */
#include "recording/sigmf.h"

#include "base/decimal.h"
#include "base/numbers.h"
#include "recording/json_file.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* An object, and the file that it is in. */
typedef struct {
    const char* name;
    const json_t* object;
} section;

static const json_t* field(section in, const char* key)
{
    const json_t* value = json_object_get(in.object, key);
    return json_is_null(value) ? NULL : value;
}

/* Each of these leaves its result alone if the field says nothing. */
static coopdsm_status read_number(section in, const char* key, double low, double high,
                                  double* result)
{
    const json_t* value = field(in, key);
    if (!value)
        return COOPDSM_OK;
    double number = json_is_number(value) ? json_number_value(value) : NAN;
    if (json_is_string(value) &&
        !decimal_parse(json_string_value(value), json_string_length(value), &number))
        number = NAN;
    if (!(number >= low && number <= high))
        return INVALID("%s: %s must be a number from %g to %g", in.name, key, low, high);
    *result = number;
    return COOPDSM_OK;
}

static bool is_whole(const json_t* value, int64_t* whole)
{
    double number = json_is_real(value) ? json_real_value(value) : NAN;
    if (json_is_integer(value)) {
        *whole = json_integer_value(value);
        return true;
    }
    if (json_is_string(value)) {
        const char* text = json_string_value(value);
        char* end;
        errno = 0;
        *whole = strtoll(text, &end, 10);
        if (end > text && !*end)
            return errno == 0;
        if (!decimal_parse(text, strlen(text), &number))
            return false;
    }
    if (!(fabs(number) < 0x1p63) || number != floor(number))
        return false;
    *whole = (int64_t)number;
    return true;
}

static coopdsm_status read_whole(section in, const char* key, int64_t low, int64_t high,
                                 int64_t* result)
{
    const json_t* value = json_object_get(in.object, key);
    if (value && !(is_whole(value, result) && *result >= low && *result <= high))
        return INVALID("%s: %s must be a whole number from %" PRId64 " to %" PRId64, in.name, key,
                       low, high);
    return COOPDSM_OK;
}

static coopdsm_status read_text(section in, const char* key, const char** result)
{
    const json_t* value = field(in, key);
    if (value && !json_is_string(value))
        return INVALID("%s: %s must be text", in.name, key);
    *result = value ? json_string_value(value) : *result;
    return COOPDSM_OK;
}

static coopdsm_status check_version(section in)
{
    const json_t* value = field(in, "core:version");
    const char* text = "1";
    if (!json_is_number(value))
        TRY(read_text(in, "core:version", &text));
    else if (json_number_value(value) >= 2)
        text = "2 or later";
    if (strtol(text + (text[0] == 'v'), NULL, 10) > 1)
        return INVALID("%s: it is SigMF %.20s, and this release reads version 1", in.name, text);
    return COOPDSM_OK;
}

static coopdsm_status read_data_name(arena* memory, section global, sigmf_data_name* data)
{
    const json_t* without = field(global, "core:metadata_only");
    if (without && !json_is_boolean(without))
        return INVALID("%s: core:metadata_only must be true or false", global.name);
    if (json_is_true(without))
        return INVALID("%s: core:metadata_only says that it has no samples", global.name);
    const char* file = "";
    TRY(read_text(global, "core:dataset", &file));
    if (strchr(file, '/'))
        return INVALID("%s: core:dataset must name a file in the same folder", global.name);
    *data = (sigmf_data_name){.file = *file ? joined(memory, file, strlen(file), "") : NULL};
    return read_whole(global, "core:trailing_bytes", 0, INT64_MAX, &data->trailing_bytes);
}

static coopdsm_status read_global(section global, dataset* set)
{
    TRY(check_version(global));
    const char* datatype = NULL;
    TRY(read_text(global, "core:datatype", &datatype));
    if (!datatype)
        return INVALID("%s: it has no core:datatype", global.name);
    if (!sample_type_named(datatype, &set->type))
        return INVALID("%s: core:datatype '%.20s' is not a type such as cf32_le or ci16_le",
                       global.name, datatype);
    int64_t channels = 1;
    TRY(read_whole(global, "core:num_channels", 1, COOPDSM_MAX_RECORDED_CHANNELS, &channels));
    set->channels = (int)channels;
    TRY(read_number(global, "core:sample_rate", 1, 1e12, &set->sample_rate));
    set->null_rate = json_is_null(json_object_get(global.object, "core:sample_rate"));
    return read_whole(global, "core:offset", 0, INT64_MAX, &set->index);
}

typedef struct {
    int64_t origin; /* what core:sample_start calls the file's first sample */
    int64_t lead; /* of the global index over the samples in the file, at the latest such capture */
    int64_t last_start;
} capture_state;

/* Appends a run, unless the capture just goes on from the one before. */
static coopdsm_status read_capture(section capture, bool is_first, capture_state* state,
                                   dataset* set)
{
    dataset_run* last = &set->runs[set->run_count - 1];
    dataset_run run = {.frequency = last->frequency};
    int64_t start = state->last_start;
    int64_t index = -1;
    TRY(read_whole(capture, "core:sample_start", 0, INT64_MAX, &start));
    TRY(read_whole(capture, "core:global_index", 0, INT64_MAX, &index));
    TRY(read_whole(capture, "core:header_bytes", 0, INT64_MAX, &run.header_bytes));
    TRY(read_number(capture, "core:frequency", -1e12, 1e12, &run.frequency));
    set->null_frequency |= json_is_null(json_object_get(capture.object, "core:frequency"));
    if (start < state->last_start)
        return INVALID("%s: the captures are not in order", capture.name);
    state->last_start = start;
    /* In a part of a split recording, some tools count from core:offset and some from the file. */
    if (is_first && set->index > 0 && start >= set->index)
        state->origin = state->lead = set->index;
    run.sample = MIN(start - state->origin, LATEST_TIME);
    if (index >= 0 && is_first && run.sample == 0)
        set->index = state->lead = index;
    int64_t gap = 0;
    if (index >= 0 && index - run.sample > state->lead) {
        gap = MIN(index - run.sample - state->lead, LATEST_TIME);
        state->lead = index - run.sample;
    }
    run.time = MIN(last->time + (run.sample - last->sample) + gap, LATEST_TIME);
    /* The first frequency that is given also stands for what came before it. */
    for (dataset_run* earlier = set->runs; isnan(last->frequency) && !isnan(run.frequency);
         earlier++)
        earlier->frequency = run.frequency;
    if (gap || run.header_bytes || (!isnan(run.frequency) && run.frequency != last->frequency))
        set->runs[set->run_count++] = run;
    return COOPDSM_OK;
}

static coopdsm_status read_captures(arena* memory, section root, dataset* set)
{
    const json_t* captures = field(root, "captures");
    if (captures && !json_is_array(captures))
        return INVALID("%s: captures must be a list", root.name);
    set->runs = ARENA_NEW(memory, dataset_run, json_array_size(captures) + 1);
    TRY(arena_status(memory));
    set->runs[0].frequency = NAN;
    capture_state state = {.lead = MAX(set->index, 0)};
    for (size_t i = 0; i < json_array_size(captures); i++) {
        const section capture = {root.name, json_array_get(captures, i)};
        if (!json_is_object(capture.object))
            return INVALID("%s: each of the captures must be an object", root.name);
        TRY(read_capture(capture, i == 0, &state, set));
    }
    return COOPDSM_OK;
}

static coopdsm_status read_recording(arena* memory, section root, dataset* set,
                                     sigmf_data_name* data)
{
    const section global = {root.name, field(root, "global")};
    if (global.object && !json_is_object(global.object))
        return INVALID("%s: global must be an object", root.name);
    TRY(read_global(global, set));
    TRY(read_data_name(memory, global, data));
    return read_captures(memory, root, set);
}

coopdsm_status sigmf_read_meta(arena* memory, const file_part* meta, dataset* set,
                               sigmf_data_name* data)
{
    json_t* root;
    TRY(json_file_load(meta, &root));
    const coopdsm_status status = read_recording(memory, (section){meta->name, root}, set, data);
    json_decref(root);
    return status;
}

/* A stream is an object with a name, or a list that starts with the name. */
static coopdsm_status read_streams(arena* memory, section collection, const char*** names)
{
    TRY(check_version(collection));
    const json_t* streams = field(collection, "core:streams");
    const size_t count = json_array_size(streams);
    if (count == 0)
        return INVALID("%s: core:streams must list its recordings", collection.name);
    *names = ARENA_NEW(memory, const char*, count + 1);
    for (size_t i = 0; i < count && *names; i++) {
        const json_t* stream = json_array_get(streams, i);
        const char* name = json_string_value(
            json_is_array(stream) ? json_array_get(stream, 0) : json_object_get(stream, "name"));
        if (!name || !*name || *name == '/' || strstr(name, "../"))
            return INVALID("%s: each of core:streams must name a recording in its folder",
                           collection.name);
        (*names)[i] = joined(memory, name, sigmf_stem(name), "");
    }
    return arena_status(memory);
}

coopdsm_status sigmf_read_collection(arena* memory, const file_part* collection,
                                     const char*** names)
{
    json_t* root;
    TRY(json_file_load(collection, &root));
    const coopdsm_status status = read_streams(
        memory, (section){collection->name, json_object_get(root, "collection")}, names);
    json_decref(root);
    return status;
}
