/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BASE_ERROR_H
#define COOPDSM_BASE_ERROR_H

#include <gr-coopdsm/base.h>

/* Keeps a message for coopdsm_last_error. A message about a setting starts with "name: ". */
void error_record(const char* format, ...) __attribute__((format(printf, 1, 2)));

#define FAIL(status, ...) (error_record(__VA_ARGS__), (status))
#define INVALID(...) FAIL(COOPDSM_ERROR_INVALID, __VA_ARGS__)
#define OUT_OF_MEMORY() FAIL(COOPDSM_ERROR_MEMORY, "out of memory")

/* Returns from the caller if `call` fails. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const coopdsm_status tried = (call);                                                       \
        if (tried != COOPDSM_OK)                                                                   \
            return tried;                                                                          \
    } while (0)

#define REQUIRE(pointer)                                                                           \
    do {                                                                                           \
        if (!(pointer))                                                                            \
            return INVALID("%s: %s is NULL", __func__, #pointer);                                  \
    } while (0)

#endif
