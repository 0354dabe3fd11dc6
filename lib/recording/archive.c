/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Each file follows a header of 512 bytes. A pax or GNU entry before it may give its name and size.
 */
#include "recording/archive.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK = 512, LONGEST_EXTENSION = 1 << 14 };

typedef struct {
    char name[100];
    char owner[24];
    char size[12];
    char time[12];
    char checksum[8];
    char type;
    char link[100];
    char magic[6];
    char user[82];
    char prefix[155];
    char padding[12];
} tar_header;

_Static_assert(sizeof(tar_header) == BLOCK, "a header fills a block");

/* What earlier entries have said about the next file. */
typedef struct {
    char name[PATH_SIZE];
    int64_t size; /* -1 for nothing */
} overrides;

/* Octal digits, or with the top bit set the bytes of a number, the most significant first. */
static int64_t number_in(const char* field, size_t size)
{
    const bool binary = (uint8_t)field[0] == 0x80;
    int64_t value = 0;
    for (size_t i = binary; i < size; i++) {
        if (value >> 54)
            return -1;
        if (binary)
            value = value << 8 | (uint8_t)field[i];
        else if (field[i] >= '0' && field[i] <= '7')
            value = value << 3 | (field[i] - '0');
    }
    return value;
}

/* Of the header's bytes, with spaces in the checksum's own place. */
static int64_t checksum_of(tar_header header)
{
    memset(header.checksum, ' ', sizeof header.checksum);
    int64_t sum = 0;
    for (size_t i = 0; i < BLOCK; i++)
        sum += ((const uint8_t*)&header)[i];
    return sum;
}

/* Records of the form "LENGTH KEY=VALUE\n". `text` ends with a zero. */
static void read_pax(char* text, size_t size, overrides* next)
{
    for (size_t at = 0; at < size;) {
        char* key;
        const unsigned long length = strtoul(text + at, &key, 10);
        if (length > size - at || key >= text + at + length || *key++ != ' ')
            return;
        at += length;
        text[at - 1] = '\0';
        if (!strncmp(key, "path=", 5))
            snprintf(next->name, sizeof next->name, "%s", key + 5);
        else if (!strncmp(key, "size=", 5))
            next->size = strtoll(key + 5, NULL, 10);
    }
}

static void read_extension(FILE* file, char type, int64_t size, overrides* next)
{
    char text[LONGEST_EXTENSION + 1];
    const size_t count = fread(text, 1, (size_t)MIN(size, LONGEST_EXTENSION), file);
    text[count] = '\0';
    if (type == 'x')
        read_pax(text, count, next);
    else
        snprintf(next->name, sizeof next->name, "%.*s", PATH_SIZE - 1, text);
}

static archive_member* new_member(arena* memory, const file_part* archive, const tar_header* header,
                                  overrides* next)
{
    const bool has_prefix = header->prefix[0] && !memcmp(header->magic, "ustar", 6);
    if (!next->name[0])
        snprintf(next->name, sizeof next->name, "%.*s%s%.100s", has_prefix ? 155 : 0,
                 header->prefix, has_prefix ? "/" : "", header->name);
    const char* name = next->name + (strncmp(next->name, "./", 2) ? 0 : 2);
    archive_member* member = ARENA_NEW(memory, archive_member, 1);
    const char* front = joined(memory, archive->name, strlen(archive->name), ": ");
    const char* full = front ? joined(memory, front, strlen(front), name) : NULL;
    if (!member || !full)
        return NULL;
    *member = (archive_member){.name = full + strlen(front),
                               .part = {.path = archive->path, .name = full}};
    return member;
}

static coopdsm_status list(arena* memory, const file_part* archive, FILE* file,
                           archive_member** last)
{
    overrides next = {.size = -1};
    tar_header header;
    for (int64_t at = 0; fseeko(file, at, SEEK_SET) == 0 && fread(&header, BLOCK, 1, file) == 1;) {
        if (at > 0 && checksum_of(header) == ' ' * (int64_t)sizeof header.checksum)
            break;
        const bool extends = header.type == 'x' || header.type == 'L';
        const int64_t size =
            next.size >= 0 && !extends ? next.size : number_in(header.size, sizeof header.size);
        if (checksum_of(header) != number_in(header.checksum, sizeof header.checksum) || size < 0)
            return INVALID("%s: this is %s tar archive", archive->name, at ? "a damaged" : "not a");
        at += BLOCK;
        /* A download that was cut off still holds the samples up to there. */
        const int64_t present = MAX(MIN(size, archive->bytes - at), 0);
        if (extends) {
            read_extension(file, header.type, present, &next);
        } else if (header.type == '0' || header.type == '\0') {
            if (!(*last = new_member(memory, archive, &header, &next)))
                return OUT_OF_MEMORY();
            (*last)->part.start = at;
            (*last)->part.bytes = present;
            last = &(*last)->next;
        }
        if (!extends) {
            next.name[0] = '\0';
            next.size = -1;
        }
        at += (int64_t)round_up((size_t)present, BLOCK);
    }
    return ferror(file) ? file_error(archive->name) : COOPDSM_OK;
}

coopdsm_status archive_list(arena* memory, const file_part* archive, archive_member** members)
{
    *members = NULL;
    if (archive->bytes < 0)
        return INVALID("%s: an archive must be a file, and not a pipe", archive->name);
    FILE* file;
    TRY(file_part_open(archive, &file));
    const coopdsm_status status = list(memory, archive, file, members);
    fclose(file);
    return status;
}
