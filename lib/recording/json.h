/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_JSON_H
#define COOPDSM_RECORDING_JSON_H

/*
 * Reads JSON as it comes, so a file of any size needs no memory. After the first mistake every
 * function does nothing, and loops end.
 */

#include <stdbool.h>
#include <stdio.h>

/* Longer strings are cut short. */
enum { JSON_TEXT = 256 };

typedef struct {
    FILE* file;
    int next;
    unsigned long line;
    bool at_first; /* of an object's members or an array's elements */
    bool failed;
} json_reader;

void json_start(json_reader* json, FILE* file);
/* Whether the text was sound, and nothing follows it. */
bool json_finish(json_reader* json);

/* `bracket` is '{' or '['. Then call json_member or json_element, and read a value, until false. */
void json_enter(json_reader* json, char bracket);
bool json_member(json_reader* json, char name[JSON_TEXT]);
bool json_element(json_reader* json);

/* These pass over a value of another kind, and return false. */
bool json_string(json_reader* json, char text[JSON_TEXT]);
bool json_number(json_reader* json, double* value);
void json_skip(json_reader* json);

#endif
