/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Threads that share a scheme. ThreadSanitizer runs this too. */
#include "support/every_scheme.h"

#include <gr-coopdsm/exit.h>

#include <pthread.h>

enum { THREADS = 3, FRAMES = 2 };

typedef struct {
    const coopdsm_scheme* scheme;
    const coopdsm_settings* settings;
    uint64_t first;
    coopdsm_status status;
    coopdsm_counts counts;
    double information[2];
} worker;

static void* simulate(void* opaque)
{
    worker* s = opaque;
    coopdsm_simulation* simulation = NULL;
    coopdsm_exit_info info;
    s->status = coopdsm_simulation_create(s->scheme, s->settings, &simulation);
    if (s->status == COOPDSM_OK)
        s->status = coopdsm_simulation_run(simulation, -3, s->first, FRAMES, &s->counts);
    if (s->status == COOPDSM_OK && coopdsm_exit_describe(s->scheme, &info) == COOPDSM_OK)
        s->status =
            coopdsm_exit_trajectory(s->scheme, s->settings, -3, s->first, 2, s->information);
    coopdsm_simulation_destroy(simulation);
    return NULL;
}

static void run_together(void* (*work)(void*), void* items, size_t size)
{
    pthread_t threads[THREADS];
    for (size_t t = 0; t < THREADS; t++)
        assert_int_equal(pthread_create(&threads[t], NULL, work, (char*)items + t * size), 0);
    for (size_t t = 0; t < THREADS; t++)
        assert_int_equal(pthread_join(threads[t], NULL), 0);
}

static void check_threads(const coopdsm_scheme* scheme, const coopdsm_settings* settings)
{
    worker workers[THREADS];
    for (size_t t = 0; t < THREADS; t++)
        workers[t] = (worker){.scheme = scheme, .settings = settings, .first = t * FRAMES};
    run_together(simulate, workers, sizeof *workers);
    for (size_t t = 0; t < THREADS; t++) {
        worker alone = {.scheme = scheme, .settings = settings, .first = t * FRAMES};
        simulate(&alone);
        assert_true(alone.status == COOPDSM_OK && workers[t].status == COOPDSM_OK);
        assert_int_equal(alone.counts.frames, FRAMES);
        assert_memory_equal(&workers[t].counts, &alone.counts, sizeof alone.counts);
        assert_memory_equal(workers[t].information, alone.information, sizeof alone.information);
    }
}

TEST(threads_on_one_scheme_count_what_one_thread_counts)
{
    check_every_scheme(check_threads);
}

typedef struct {
    const char* name;
    pthread_barrier_t* all_have_failed;
    uint32_t fingerprint;
    bool has_own_error;
} starter;

static void* start(void* opaque)
{
    starter* s = opaque;
    coopdsm_scheme* scheme = NULL;
    coopdsm_settings* settings = NULL;
    if (coopdsm_scheme_create(NULL, &scheme) == COOPDSM_OK)
        s->fingerprint = coopdsm_scheme_fingerprint(scheme);
    coopdsm_settings_create(&settings);
    coopdsm_settings_set(settings, s->name, "nonsense");
    pthread_barrier_wait(s->all_have_failed);
    s->has_own_error = strstr(coopdsm_last_error(), s->name) == coopdsm_last_error();
    coopdsm_settings_destroy(settings);
    coopdsm_scheme_destroy(scheme);
    return NULL;
}

/* It comes first, so that the threads also race to choose the kernels. */
TEST(threads_may_be_the_first_callers_and_each_has_its_own_error)
{
    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, NULL, THREADS);
    starter starters[THREADS] = {{"fading", &barrier, 0, false},
                                 {"seed", &barrier, 0, false},
                                 {"modem", &barrier, 0, false}};
    run_together(start, starters, sizeof *starters);
    for (size_t t = 0; t < THREADS; t++)
        assert_true(starters[t].has_own_error && starters[t].fingerprint &&
                    starters[t].fingerprint == starters[0].fingerprint);
    pthread_barrier_destroy(&barrier);
}

RUN_TESTS(cmocka_unit_test(threads_may_be_the_first_callers_and_each_has_its_own_error),
          cmocka_unit_test(threads_on_one_scheme_count_what_one_thread_counts))
