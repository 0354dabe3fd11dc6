/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_C_CHECK_H
#define COOPDSM_TESTS_C_CHECK_H

/* cmocka, and what most tests need on top of it. */

#include "base/numbers.h"
#include "base/settings.h"
#include "base/splitmix.h"
#include "kernels/simd/dispatch.h"

#include <gr-coopdsm/scheme.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define TEST(name) static void name(void** state __attribute__((unused)))
#define RUN_TESTS(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, NULL, NULL);                                          \
    }

/* cmocka's failures do not return, which the static analyser cannot see by itself. */
#define check_that(condition, ...)                                                                 \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg(__VA_ARGS__);                                                                 \
            abort();                                                                               \
        }                                                                                          \
    } while (0)
#define check_ok(call) check_that((call) == COOPDSM_OK, "%s: %s", #call, coopdsm_last_error())
#define check_refused(call, words)                                                                 \
    check_that((call) != COOPDSM_OK && strstr(coopdsm_last_error(), words),                        \
               "%s should fail with '%s'; the last error is '%s'", #call, words,                   \
               coopdsm_last_error())
#define check_close(actual, expected, tolerance)                                                   \
    check_that(fabs((double)(actual) - (double)(expected)) <= (tolerance), "%s is %g, not %g",     \
               #actual, (double)(actual), (double)(expected))

/* Runs the statement after it with each instruction set that the processor has, the widest last. */
#define FOR_EACH_ISA(set)                                                                          \
    for (isa set = ISA_PLAIN; (set) < ISA_COUNT && isa_supported(set) && (isa_force(set), true);   \
         (set)++)

/* Settings from "name=value name=value", with printf's conversions. */
static inline __attribute__((format(printf, 1, 2))) coopdsm_settings*
settings_of(const char* format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): started on the line above */
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    coopdsm_settings* settings = NULL;
    check_ok(coopdsm_settings_create(&settings));
    char* rest = text;
    for (char* pair; (pair = strtok_r(rest, " ", &rest));) {
        char* value = strchr(pair, '=');
        check_that(value, "'%s' has no value", pair);
        *value = '\0';
        check_ok(coopdsm_settings_set(settings, pair, value + 1));
    }
    return settings;
}

static inline coopdsm_scheme* scheme_of(const char* text)
{
    coopdsm_settings* settings = settings_of("%s", text);
    coopdsm_scheme* scheme = NULL;
    check_ok(coopdsm_scheme_create(settings, &scheme));
    coopdsm_settings_destroy(settings);
    return scheme;
}

/* Random inputs that owe nothing to the generator under test. */
static inline double draw_uniform(uint64_t* seed)
{
    return ((double)(splitmix_next(seed) >> 11) + 0.5) * 0x1p-53;
}

static inline double draw_normal(uint64_t* seed)
{
    const double radius = sqrt(-2 * log(draw_uniform(seed)));
    return radius * cos(2 * M_PI * draw_uniform(seed));
}

static inline coopdsm_complex draw_complex(uint64_t* seed, double variance)
{
    const double real = draw_normal(seed) * sqrt(variance / 2);
    return complex_of((float)real, (float)(draw_normal(seed) * sqrt(variance / 2)));
}

static inline void draw_bits(uint64_t* seed, size_t count, uint8_t* bits)
{
    for (size_t i = 0; i < count; i++)
        bits[i] = splitmix_next(seed) & 1;
}

#endif
