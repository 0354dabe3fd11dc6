/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_C_CROSS_CMOCKA_H
#define COOPDSM_TESTS_C_CROSS_CMOCKA_H

/* The little of cmocka that the kernel tests use, for cross builds, which have no library. */

#include <stdio.h>
#include <stdlib.h>

struct CMUnitTest {
    const char* name;
    void (*function)(void** state);
};

#define cmocka_unit_test(test) ((struct CMUnitTest){#test, test})
#define cmocka_run_group_tests(tests, setup, teardown)                                             \
    run_each(tests, sizeof(tests) / sizeof *(tests))
#define fail_msg(...) (fprintf(stderr, __VA_ARGS__), fputc('\n', stderr), exit(EXIT_FAILURE))

static inline int run_each(const struct CMUnitTest* tests, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        fprintf(stderr, "%s\n", tests[i].name);
        tests[i].function(NULL);
    }
    return EXIT_SUCCESS;
}

#endif
