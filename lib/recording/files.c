/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "recording/files.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

coopdsm_status file_error(const char* name)
{
    return FAIL(COOPDSM_ERROR_FILE, "%s: %s", name, strerror(errno));
}

coopdsm_status file_part_of(arena* memory, const char* path, file_part* part)
{
    struct stat facts;
    if (stat(path, &facts) != 0)
        return file_error(path);
    if (S_ISDIR(facts.st_mode))
        return FAIL(COOPDSM_ERROR_FILE, "%s: it is a folder", path);
    const char* copy = joined(memory, path, strlen(path), "");
    *part = (file_part){copy, copy, 0, S_ISREG(facts.st_mode) ? facts.st_size : -1};
    return arena_status(memory);
}

coopdsm_status file_part_open(const file_part* part, FILE** file)
{
    *file = fopen(part->path, "rbe");
    if (*file && (part->start == 0 || fseeko(*file, part->start, SEEK_SET) == 0))
        return COOPDSM_OK;
    const coopdsm_status status = file_error(part->name);
    if (*file)
        fclose(*file);
    *file = NULL;
    return status;
}

bool ends_with(const char* text, const char* ending)
{
    const size_t length = strlen(text);
    return length >= strlen(ending) && !strcasecmp(text + length - strlen(ending), ending);
}

const char* leaf_of(const char* path)
{
    const char* slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char* joined(arena* memory, const char* text, size_t length, const char* ending)
{
    char* result = ARENA_NEW(memory, char, length + strlen(ending) + 1);
    if (result)
        memcpy((char*)memcpy(result, text, length) + length, ending, strlen(ending) + 1);
    return result;
}

size_t sigmf_stem(const char* path)
{
    const bool has_ending = ends_with(path, ".sigmf-meta") || ends_with(path, ".sigmf-data");
    return strlen(path) - (has_ending ? strlen(".sigmf-meta") : 0);
}

uint64_t little_endian(const uint8_t* bytes, size_t size)
{
    uint64_t value = 0;
    while (size-- > 0)
        value = value << 8 | bytes[size];
    return value;
}
