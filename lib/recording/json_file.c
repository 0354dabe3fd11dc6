/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Jansson parses. On the way to it, the text loses what other tools write and strict JSON forbids:
 * a byte order mark, bytes that are not UTF-8, and NaN, Infinity and numbers that overflow, which
 * become strings. It also loses the annotations, so that a million of them take no memory.
 */
#include "recording/json_file.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 400 };

typedef struct {
    FILE* file;
    int64_t left;
    bool ascii_only;
    int depth;
    bool in_string;
    bool escaped;
    size_t matched; /* of SKIPPED, by the latest string; SIZE_MAX once it differs */
    bool skipping;
    size_t word_length;
    char word[LONGEST_WORD + 1];
} json_filter;

static const char SKIPPED[] = "annotations";

static bool needs_quotes(const char* word)
{
    const char* digits = word + (*word == '-');
    if (!strcmp(digits, "NaN") || !strcmp(digits, "Infinity"))
        return true;
    const char* exponent = strpbrk(digits, "eE");
    if (!isdigit((unsigned char)*digits))
        return false;
    const size_t whole = strspn(digits, "0123456789");
    if (digits[whole])
        return (double)whole + (exponent ? (double)strtol(exponent + 1, NULL, 10) : 0) > 308;
    errno = 0;
    return strtoll(word, NULL, 10) != 0 && errno == ERANGE;
}

/* Each of these writes what it lets through, and returns the end of that. */
static char* end_word(json_filter* filter, char* out)
{
    if (filter->word_length == 0)
        return out;
    filter->word[filter->word_length] = '\0';
    filter->word_length = 0;
    const char* quote = needs_quotes(filter->word) ? "\"" : "";
    return stpcpy(stpcpy(stpcpy(out, quote), filter->word), quote);
}

static char* pass_in_string(json_filter* filter, int letter, char* out)
{
    filter->in_string = filter->escaped || letter != '"';
    filter->escaped = !filter->escaped && letter == '\\';
    if (filter->in_string)
        filter->matched = filter->matched < strlen(SKIPPED) && SKIPPED[filter->matched] == letter
                              ? filter->matched + 1
                              : SIZE_MAX;
    if (!filter->skipping)
        *out++ = (char)(letter < ' ' ? ' ' : filter->ascii_only && letter > 0x7f ? '?' : letter);
    return out;
}

static char* pass(json_filter* filter, int letter, char* out)
{
    if (filter->in_string)
        return pass_in_string(filter, letter, out);
    if (filter->depth == 0 && letter > 0x7f)
        return out;
    if (!filter->skipping && (isalnum(letter) || letter == '+' || letter == '-' || letter == '.')) {
        if (filter->word_length == LONGEST_WORD)
            out = end_word(filter, out);
        filter->word[filter->word_length++] = (char)letter;
        return out;
    }
    out = end_word(filter, out);
    filter->depth += (letter == '[' || letter == '{') - (letter == ']' || letter == '}');
    filter->skipping = filter->skipping && filter->depth > 1;
    if (!filter->skipping || letter == '\n')
        *out++ = (char)letter;
    filter->skipping |= letter == '[' && filter->depth == 2 && filter->matched == strlen(SKIPPED);
    if (letter == '"') {
        filter->in_string = true;
        filter->matched = 0;
    }
    return out;
}

static size_t give_text(void* buffer, size_t room, void* state)
{
    json_filter* filter = state;
    char* out = buffer;
    while ((size_t)(out - (char*)buffer) + LONGEST_WORD + 4 < room && abs(filter->depth) < 10000) {
        const int letter = filter->left == 0 ? EOF : getc(filter->file);
        if (letter == EOF)
            return (size_t)(end_word(filter, out) - (char*)buffer);
        filter->left -= filter->left > 0;
        out = pass(filter, letter, out);
    }
    return (size_t)(out - (char*)buffer);
}

static coopdsm_status load(const file_part* part, bool ascii_only, json_t** root,
                           json_error_t* error)
{
    json_filter filter = {.left = part->bytes, .ascii_only = ascii_only};
    TRY(file_part_open(part, &filter.file));
    *root = json_load_callback(give_text, &filter, JSON_ALLOW_NUL, error);
    const coopdsm_status status =
        !*root && ferror(filter.file) ? file_error(part->name) : COOPDSM_OK;
    fclose(filter.file);
    return status;
}

coopdsm_status json_file_load(const file_part* part, json_t** root)
{
    json_error_t error;
    TRY(load(part, false, root, &error));
    if (!*root && json_error_code(&error) == json_error_invalid_utf8 && part->bytes >= 0)
        TRY(load(part, true, root, &error));
    if (json_is_object(*root))
        return COOPDSM_OK;
    const int line = *root ? 1 : error.line;
    json_decref(*root);
    *root = NULL;
    return INVALID("%s: this is not SigMF metadata; see line %d", part->name, line);
}
