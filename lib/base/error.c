/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

static _Thread_local char message[512];

void error_record(const char* format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): started on the line above */
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
}

const char* coopdsm_last_error(void)
{
    return message;
}

const char* coopdsm_version(void)
{
    return COOPDSM_VERSION;
}
