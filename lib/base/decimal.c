/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/decimal.h"

#include <langinfo.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void replace(char* text, char from, char to)
{
    char* place = strchr(text, from);
    if (place)
        *place = to;
}

bool decimal_parse(const char* text, size_t length, double* value)
{
    char local[DECIMAL_SIZE];
    if (length == 0 || length >= sizeof local)
        return false;
    memcpy(local, text, length);
    local[length] = '\0';
    if (strspn(local, "0123456789+-.eE") != length)
        return false;
    replace(local, '.', *nl_langinfo(RADIXCHAR));
    char* end = NULL;
    *value = strtod(local, &end);
    return end == local + length && isfinite(*value);
}

void decimal_format(double value, char text[DECIMAL_SIZE])
{
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, DECIMAL_SIZE, "%.*g", digits, value + 0.0);
        if (strtod(text, NULL) == value)
            break;
    }
    replace(text, *nl_langinfo(RADIXCHAR), '.');
}
