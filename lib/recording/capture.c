/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "recording/capture.h"

#include "base/numbers.h"
#include "recording/archive.h"
#include "recording/sigmf.h"
#include "recording/wav.h"

#include <string.h>
#include <unistd.h>

/* Names are looked up among an archive's members if there is one, and otherwise on the disk. */
typedef struct {
    arena* memory;
    const char* typed;
    const archive_member* members;
    capture* found;
    dataset** last;
} finder;

static coopdsm_status find_part(const finder* self, const char* text, size_t length,
                                const char* ending, file_part* part)
{
    const char* name = joined(self->memory, text, length, ending);
    TRY(arena_status(self->memory));
    if (!self->members)
        return file_part_of(self->memory, name, part);
    for (const archive_member* member = self->members; member; member = member->next)
        if (!strcmp(member->name, name)) {
            *part = member->part;
            return COOPDSM_OK;
        }
    return INVALID("%s: the archive has no %s", self->typed, name);
}

static coopdsm_status append(finder* self, dataset** set)
{
    if (!(*set = *self->last = dataset_new(self->memory)))
        return OUT_OF_MEMORY();
    (*set)->typed = self->typed;
    self->last = &(*set)->next;
    return COOPDSM_OK;
}

static coopdsm_status add_sigmf(finder* self, const char* path)
{
    dataset* set;
    file_part meta;
    sigmf_data_name data;
    TRY(find_part(self, path, sigmf_stem(path), ".sigmf-meta", &meta));
    TRY(append(self, &set));
    TRY(sigmf_read_meta(self->memory, &meta, set, &data));
    set->meta_path = meta.path;
    TRY(data.file ? find_part(self, path, (size_t)(leaf_of(path) - path), data.file, &set->data)
                  : find_part(self, path, sigmf_stem(path), ".sigmf-data", &set->data));
    if (set->data.bytes >= 0)
        set->data.bytes -= MIN(data.trailing_bytes, set->data.bytes);
    return COOPDSM_OK;
}

/* In an archive, each recording may have a folder of its own. */
static const char* stream_path(const finder* self, const char* collection, const char* name)
{
    for (const archive_member* member = self->members; member; member = member->next) {
        const char* leaf = leaf_of(member->name);
        if (ends_with(leaf, ".sigmf-meta") && sigmf_stem(leaf) == strlen(name) &&
            !strncmp(leaf, name, strlen(name)))
            return member->name;
    }
    return joined(self->memory, collection, (size_t)(leaf_of(collection) - collection), name);
}

static coopdsm_status add_collection(finder* self, const char* path, const file_part* collection)
{
    const char** names;
    TRY(sigmf_read_collection(self->memory, collection, &names));
    self->found->side_by_side = true;
    for (; *names; names++) {
        const char* stream = stream_path(self, path, *names);
        TRY(stream ? add_sigmf(self, stream) : OUT_OF_MEMORY());
    }
    return COOPDSM_OK;
}

/* macOS adds a hidden twin of each file. */
static bool member_is(const archive_member* member, const char* ending)
{
    return ends_with(member->name, ending) && strncmp(leaf_of(member->name), "._", 2) != 0;
}

static coopdsm_status add_archive(finder* self, const file_part* archive)
{
    archive_member* members;
    TRY(archive_list(self->memory, archive, &members));
    self->members = members;
    for (const archive_member* member = members; member; member = member->next)
        if (member_is(member, ".sigmf-collection"))
            return add_collection(self, member->name, &member->part);
    for (const archive_member* member = members; member; member = member->next)
        if (member_is(member, ".sigmf-meta"))
            TRY(add_sigmf(self, member->name));
    return self->found->first ? COOPDSM_OK
                              : INVALID("%s: this is no archive of SigMF recordings", self->typed);
}

static coopdsm_status add_file(finder* self, const char* path, const sample_type* format)
{
    static const char* const packed[] = {".gz", ".xz", ".zip", ".bz2", ".zst"};
    file_part file;
    TRY(file_part_of(self->memory, path, &file));
    if (ends_with(path, ".sigmf-collection"))
        return add_collection(self, path, &file);
    if (ends_with(path, ".sigmf") || ends_with(path, ".tar"))
        return add_archive(self, &file);
    for (size_t i = 0; i < COUNT_OF(packed); i++)
        if (ends_with(path, packed[i]))
            return INVALID("%s: it is compressed, so unpack it first", path);
    dataset* set;
    TRY(append(self, &set));
    if (wav_is(&file) || (ends_with(path, ".wav") && !format))
        return wav_read(&file, set);
    set->data = file;
    set->is_raw = true;
    if (format)
        set->type = *format;
    else if (!sample_type_of_file(path, &set->type))
        return INVALID("%s: it does not say how its samples are stored, so give a format: cf32, "
                       "ci16, ci8 or cu8",
                       path);
    return COOPDSM_OK;
}

/* The path with an ending, if there is such a file. */
static const char* existing(const finder* self, size_t length, const char* ending)
{
    const char* path = joined(self->memory, self->typed, length, ending);
    return path && access(path, F_OK) == 0 ? path : NULL;
}

static coopdsm_status add_typed(finder* self, const sample_type* format)
{
    const char* path = self->typed;
    const size_t length = strlen(path);
    const size_t stem = sigmf_stem(path);
    if (stem == 0 || path[stem - 1] == '/')
        return INVALID("%s: this names no recording", path);
    const bool bare_data = format && ends_with(path, ".sigmf-data");
    if (existing(self, stem, ".sigmf-meta") || (stem < length && !bare_data))
        return add_sigmf(self, path);
    static const char* const endings[] = {"", ".sigmf", ".sigmf-collection"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        const char* file = existing(self, length, endings[i]);
        if (file)
            return add_file(self, file, format);
    }
    TRY(arena_status(self->memory));
    if (strchr(leaf_of(path), '.'))
        return file_error(path);
    return FAIL(COOPDSM_ERROR_FILE, "%s: there is no such file, and no %s.sigmf-meta", path, path);
}

coopdsm_status capture_find(arena* memory, const char* path, const sample_type* format,
                            capture* found)
{
    if (strlen(path) >= PATH_SIZE)
        return INVALID("path: it is longer than %d bytes", PATH_SIZE);
    *found = (capture){0};
    finder self = {.memory = memory,
                   .typed = joined(memory, path, strlen(path), ""),
                   .found = found,
                   .last = &found->first};
    TRY(arena_status(memory));
    found->typed = self.typed;
    const coopdsm_status status = add_typed(&self, format);
    if (status == COOPDSM_OK || !strncmp(coopdsm_last_error(), path, strlen(path)))
        return status;
    char reason[PATH_SIZE];
    snprintf(reason, sizeof reason, "%s", coopdsm_last_error());
    return FAIL(status, "%s: %s", path, reason);
}
