/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BASE_DECIMAL_H
#define COOPDSM_BASE_DECIMAL_H

/* Numbers as text with a decimal point, whatever locale the program has chosen. */

#include <stdbool.h>
#include <stddef.h>

enum { DECIMAL_SIZE = 48 };

/* Whether all `length` characters make up one finite number. */
bool decimal_parse(const char* text, size_t length, double* value);

/* The shortest text that reads back as `value`. */
void decimal_format(double value, char text[DECIMAL_SIZE]);

#endif
