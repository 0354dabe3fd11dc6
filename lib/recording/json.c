/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "recording/json.h"

#include "base/decimal.h"

#include <string.h>

static int take(json_reader* json)
{
    const int taken = json->next;
    json->line += taken == '\n';
    json->next = json->failed ? EOF : getc_unlocked(json->file);
    return taken;
}

static void fail(json_reader* json)
{
    json->failed = true;
    json->next = EOF;
}

static int peek(json_reader* json)
{
    while (json->next == ' ' || json->next == '\t' || json->next == '\r' || json->next == '\n')
        take(json);
    return json->next;
}

static void expect(json_reader* json, int character)
{
    if (peek(json) == character)
        take(json);
    else
        fail(json);
}

void json_start(json_reader* json, FILE* file)
{
    *json = (json_reader){.file = file, .line = 1};
    take(json);
    if (json->next == 0xef) /* a byte-order mark */
        for (const char* mark = "\xef\xbb\xbf"; *mark; mark++)
            expect(json, (unsigned char)*mark);
}

bool json_finish(json_reader* json)
{
    return peek(json) == EOF && !json->failed;
}

void json_enter(json_reader* json, char bracket)
{
    expect(json, bracket);
    json->at_first = true;
}

static bool has_more(json_reader* json, char closing)
{
    const bool first = json->at_first;
    json->at_first = false;
    if (peek(json) == closing) {
        take(json);
        return false;
    }
    if (!first)
        expect(json, ',');
    return !json->failed;
}

bool json_element(json_reader* json)
{
    return has_more(json, ']');
}

/* Writes UTF-8, and returns how many bytes. Half a surrogate pair is written as it stands. */
static size_t read_escape(json_reader* json, char* out)
{
    static const char letters[] = "bfnrt";
    static const char digits[] = "0123456789abcdef";
    const int letter = take(json);
    if (letter != 'u') {
        const char* control = letter > 0 ? strchr(letters, letter) : NULL;
        *out = (char)(control ? "\b\f\n\r\t"[control - letters] : letter);
        return 1;
    }
    unsigned code = 0;
    for (int i = 0; i < 4; i++) {
        const char* digit = strchr(digits, take(json) | 0x20);
        if (!digit)
            fail(json);
        code = code << 4 | (unsigned)(digit ? digit - digits : 0);
    }
    const size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : 3;
    for (size_t i = size - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    *out = (char)(code | (size == 1 ? 0 : size == 2 ? 0xc0 : 0xe0));
    return size;
}

static void read_string(json_reader* json, char text[JSON_TEXT])
{
    expect(json, '"');
    size_t length = 0;
    while (json->next != '"' && json->next != EOF) {
        char bytes[3] = {(char)take(json)};
        const size_t size = bytes[0] == '\\' ? read_escape(json, bytes) : 1;
        if (length + size < JSON_TEXT) {
            memcpy(text + length, bytes, size);
            length += size;
        }
    }
    text[length] = '\0';
    expect(json, '"');
}

/* A number, true, false or null. Python also writes NaN and Infinity, so any word will do. */
static size_t read_word(json_reader* json, char text[JSON_TEXT])
{
    size_t length = 0;
    for (peek(json); json->next > ' ' && !strchr("\"{}[]:,", json->next); take(json))
        if (length < JSON_TEXT)
            text[length++] = (char)json->next;
    if (length == 0)
        fail(json);
    return length;
}

bool json_member(json_reader* json, char name[JSON_TEXT])
{
    if (!has_more(json, '}'))
        return false;
    read_string(json, name);
    expect(json, ':');
    return !json->failed;
}

/* Counts brackets in place of recursing, so no nesting is too deep. */
void json_skip(json_reader* json)
{
    char text[JSON_TEXT];
    size_t depth = 0;
    do {
        const int next = peek(json);
        if (next == '"') {
            read_string(json, text);
        } else if (next == '{' || next == '[') {
            depth++;
            take(json);
        } else if (depth > 0 && (next == '}' || next == ']' || next == ',' || next == ':')) {
            depth -= next == '}' || next == ']';
            take(json);
        } else {
            read_word(json, text);
        }
    } while (depth > 0 && !json->failed);
}

bool json_string(json_reader* json, char text[JSON_TEXT])
{
    const bool is_string = peek(json) == '"';
    text[0] = '\0';
    if (is_string)
        read_string(json, text);
    else
        json_skip(json);
    return is_string && !json->failed;
}

bool json_number(json_reader* json, double* value)
{
    const int next = peek(json);
    if (next != '-' && (next < '0' || next > '9')) {
        json_skip(json);
        return false;
    }
    char text[JSON_TEXT];
    const size_t length = read_word(json, text);
    return decimal_parse(text, length, value);
}
