/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads permutations as MATLAB, NumPy, spreadsheets and people write them. */
#include "codes/interleaver/file.h"

#include "base/arena.h"
#include "base/decimal.h"
#include "base/numbers.h"
#include "codes/interleaver/permutation.h"

#include <gr-coopdsm/interleaver.h>

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { FORMAT_VERSION = 1, BYTES_PER_INDEX = 128, SPARE_BYTES = 65536 };
static const char VERSION_MARK[] = "# coopdsm-interleaver ";
static const char SEPARATORS[] = " \t\r\n,;|\"'[]()";

/* Copies the text as one byte a character, without its byte-order mark. Returns the length. */
static size_t narrow(const unsigned char* text, size_t size, char* out)
{
    const bool little = size >= 2 && text[0] == 0xff && text[1] == 0xfe;
    const bool big = size >= 2 && text[0] == 0xfe && text[1] == 0xff;
    size_t length = 0;
    if (little || big) {
        for (size_t i = 2; i + 1 < size; i += 2)
            out[length++] = (char)(text[i + little] ? '?' : text[i + big]);
        return length;
    }
    for (size_t i = size >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0; i < size; i++) {
        const bool hard_space = text[i] == 0xc2 && i + 1 < size && text[i + 1] == 0xa0;
        i += hard_space;
        out[length++] = (char)(hard_space || text[i] == 0x1a ? ' ' : text[i] ? text[i] : '?');
    }
    return length;
}

/*
 * In "1,000e+00" or "7,00" the comma is a decimal one: no list holds an index such as "000e+00" or
 * "00". "7,0" is a list, unless every line or cell ends like that.
 */
static void mend_decimal_commas(char* text)
{
    size_t commas = 0;
    size_t fractions = 0;
    for (const char* comma = text; (comma = strchr(comma, ',')); comma++) {
        const size_t digits = strspn(comma + 1, "0123456789");
        const char next = comma[1 + digits];
        commas++;
        fractions += digits > 0 && (next == 'e' || next == 'E' || strspn(comma + 1, "0") == digits);
    }
    if (commas > 1 && fractions == commas && !strchr(text, '.'))
        for (char* comma = text; (comma = strchr(comma, ','));)
            *comma = '.';
}

static coopdsm_status blank_comments(char* text)
{
    for (char* at = text; (at = strpbrk(at, "#%"));) {
        const size_t mark = sizeof VERSION_MARK - 1;
        const size_t length = strcspn(at, "\r\n");
        double version;
        if (strncmp(at, VERSION_MARK, mark) == 0 &&
            decimal_parse(at + mark, strspn(at + mark, "0123456789"), &version) &&
            version > FORMAT_VERSION)
            return INVALID("interleaver: the file has format version %g, and this release reads %d",
                           version, FORMAT_VERSION);
        memset(at, ' ', length);
    }
    return COOPDSM_OK;
}

/* Titles and names of columns: lines above the indices that do not start with a number. */
static bool blank_titles(char* text)
{
    for (bool found = false;; found = true) {
        text += strspn(text, SEPARATORS);
        const size_t length = strcspn(text, "\r\n");
        if (text[length] == '\0' || strchr("0123456789+-.", *text))
            return found;
        memset(text, ' ', length);
    }
}

static coopdsm_status read_indices(const char* text, bool titled, size_t length, uint32_t* indices)
{
    size_t count = 0;
    size_t line = 1;
    for (const char* at = text; *at;) {
        const size_t size = strcspn(at, SEPARATORS);
        if (size == 0) {
            line += *at == '\n' || (*at == '\r' && at[1] != '\n');
            at++;
            continue;
        }
        double value;
        if (!decimal_parse(at, size, &value) || value != floor(value) || value < 0 ||
            value > UINT32_MAX)
            return INVALID("interleaver: line %zu: '%.*s' is not an index", line,
                           size < 40 ? (int)size : 40, at);
        if (count < length)
            indices[count] = (uint32_t)value;
        count++;
        at += size;
    }
    if (count != length)
        return INVALID("interleaver: it has %zu indices, but %zu are needed (see info-bits)%s",
                       count, length,
                       count < length && titled ? "; a line that starts with text counts as a title"
                       : count / 2 == length    ? "; leave out any column of row numbers"
                       : count > length && length >= 1000 ? "; thousands may not have separators"
                                                          : "");
    return COOPDSM_OK;
}

static coopdsm_status count_from_zero(uint32_t* indices, size_t length, bool* seen)
{
    uint32_t first = 1;
    for (size_t i = 0; i < length; i++)
        if (indices[i] == 0)
            first = 0;
    for (size_t i = 0; i < length; i++) {
        const uint32_t index = indices[i] - first;
        if (index >= length)
            return INVALID("interleaver: entry %zu is %u, outside %u to %zu", i + 1, indices[i],
                           first, length - 1 + first);
        if (seen[index])
            return INVALID("interleaver: entry %zu repeats the index %u", i + 1, indices[i]);
        seen[index] = true;
        indices[i] = index;
    }
    return COOPDSM_OK;
}

static coopdsm_status refuse_binary(const char* text, size_t size)
{
    static const char* const kinds[][2] = {
        {"\x93NUMPY", "a NumPy .npy file; save it with numpy.savetxt"},
        {"MATLAB 5.0 MAT", "a MATLAB .mat file; save it with writematrix"},
        {"MATLAB 7.3 MAT", "a MATLAB .mat file; save it with writematrix"},
        {"PK\3\4", "a workbook or an archive; save it as CSV"},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (size >= strlen(kinds[i][0]) && memcmp(text, kinds[i][0], strlen(kinds[i][0])) == 0)
            return INVALID("interleaver: it must be text, and is %s", kinds[i][1]);
    return COOPDSM_OK;
}

static coopdsm_status parse(arena* memory, const char* text, size_t size, size_t length,
                            uint32_t* permutation)
{
    TRY(refuse_binary(text, size));
    char* narrowed = ARENA_NEW(memory, char, size + 1);
    bool* seen = ARENA_NEW(memory, bool, length);
    TRY(arena_status(memory));
    narrowed[narrow((const unsigned char*)text, size, narrowed)] = '\0';
    TRY(blank_comments(narrowed));
    const bool titled = blank_titles(narrowed);
    mend_decimal_commas(narrowed);
    TRY(read_indices(narrowed, titled, length, permutation));
    return count_from_zero(permutation, length, seen);
}

coopdsm_status coopdsm_interleaver_parse(const char* text, size_t text_size, size_t length,
                                         uint32_t* permutation)
{
    REQUIRE(text);
    REQUIRE(permutation);
    if (length < 1 || length > INTERLEAVER_MAX_LENGTH)
        return INVALID("info-bits: an interleaver takes 1 to %d, not %zu", INTERLEAVER_MAX_LENGTH,
                       length);
    arena memory = {0};
    const coopdsm_status status = parse(&memory, text, text_size, length, permutation);
    arena_release(&memory);
    return status;
}

static coopdsm_status read_open_file(arena* memory, FILE* file, const char* path, size_t length,
                                     uint32_t* permutation)
{
    const size_t capacity = length * BYTES_PER_INDEX + SPARE_BYTES;
    char* text = ARENA_NEW(memory, char, capacity);
    TRY(arena_status(memory));
    const size_t size = fread(text, 1, capacity, file);
    if (ferror(file))
        return FAIL(COOPDSM_ERROR_FILE, "interleaver: cannot read '%.300s': %s", path,
                    strerror(errno));
    if (size == capacity)
        return INVALID("interleaver: '%.300s' is far too long for %zu indices", path, length);
    return parse(memory, text, size, length, permutation);
}

coopdsm_status interleaver_read_file(const char* path, size_t length, uint32_t* permutation)
{
    FILE* file = fopen(path, "rb");
    if (!file)
        return FAIL(COOPDSM_ERROR_FILE,
                    "interleaver: '%.300s' is not cmi, s-random, random or a readable file: %s",
                    path, strerror(errno));
    arena memory = {0};
    const coopdsm_status status = read_open_file(&memory, file, path, length, permutation);
    arena_release(&memory);
    fclose(file);
    return status;
}
