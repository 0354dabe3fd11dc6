/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Nothing allocates while running, and a failed allocation is an error like any other. */
#include "air/bursts.h"
#include "support/every_scheme.h"
#include "support/virtual_link.h"

#include <gr-coopdsm/nodes.h>
#include <gr-coopdsm/simulation.h>

#include <errno.h>

/* Volatile, since compilers take it that allocating changes no variable of ours. */
static volatile long allocations;
static volatile long releases;
static volatile long doomed = -1; /* the number of the allocation that is to fail */

/* The C library's own calls are counted too, such as the one hidden in qsort. */
/* NOLINTBEGIN(bugprone-reserved-identifier) */
#ifdef __SANITIZE_ADDRESS__
COOPDSM_API void __sanitizer_malloc_hook(const volatile void* memory, size_t size);
void __sanitizer_malloc_hook(const volatile void* memory, size_t size)
{
    (void)memory;
    (void)size;
    allocations++;
}
#else
void* __libc_memalign(size_t alignment, size_t size);
void* __libc_realloc(void* memory, size_t size);
void __libc_free(void* memory);

COOPDSM_API void* aligned_alloc(size_t alignment, size_t size)
{
    if (allocations++ != doomed)
        return __libc_memalign(alignment, size);
    releases++;
    return NULL;
}

COOPDSM_API int posix_memalign(void** memory, size_t alignment, size_t size)
{
    *memory = aligned_alloc(alignment, size);
    return *memory ? 0 : ENOMEM;
}

COOPDSM_API void* malloc(size_t size)
{
    return aligned_alloc(16, size);
}

COOPDSM_API void* calloc(size_t count, size_t size)
{
    void* memory = aligned_alloc(16, count * size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

COOPDSM_API void* realloc(void* memory, size_t size)
{
    allocations++;
    releases += memory != NULL;
    return __libc_realloc(memory, size);
}

COOPDSM_API void free(void* memory)
{
    releases += memory != NULL;
    __libc_free(memory);
}
#endif
/* NOLINTEND(bugprone-reserved-identifier) */

static void check_simulation(const coopdsm_scheme* scheme, const coopdsm_settings* settings)
{
    const long at_first = allocations;
    coopdsm_simulation* simulation = NULL;
    check_ok(coopdsm_simulation_create(scheme, settings, &simulation));
    const long created = allocations;
    assert_true(created > at_first);
    coopdsm_counts counts = {0};
    for (int snr = -10; snr <= 20; snr += 10)
        check_ok(coopdsm_simulation_run(simulation, snr, 0, 3, &counts));
    assert_int_equal(allocations, created);
    coopdsm_simulation_destroy(simulation);
}

TEST(no_simulation_allocates_while_it_runs)
{
    check_every_scheme(check_simulation);
}

enum { MOST_SYMBOLS = 4096 };

/* The nodes hear noise, so that every one of them works as hard as it can. */
static void check_nodes(const coopdsm_scheme* scheme, const coopdsm_settings* settings)
{
    static coopdsm_complex noise[MOST_SYMBOLS];
    static coopdsm_complex sent[4][MOST_SYMBOLS];
    (void)settings;
    assert_true(coopdsm_packet_symbols(scheme, 0) + 64 < MOST_SYMBOLS);
    uint64_t seed = 1;
    for (size_t i = 0; i < MOST_SYMBOLS; i++)
        noise[i] = draw_complex(&seed, 1);
    const coopdsm_complex* const heard[] = {noise, noise + 16, noise + 32, noise + 48};
    coopdsm_complex* const antennas[] = {sent[0], sent[1], sent[2], sent[3]};
    const coopdsm_observation slot = {.antennas = heard, .channel = noise, .channel_count = 1};
    const coopdsm_observation slots[] = {slot, slot, slot, slot};
    const coopdsm_packet packet = {.payload = (const uint8_t*)"x", .size = 1};
    coopdsm_reception receptions[2];

    coopdsm_source* source = NULL;
    coopdsm_user* user = NULL;
    coopdsm_relay* relay = NULL;
    coopdsm_destination* destination = NULL;
    const int relays = coopdsm_scheme_relays(scheme);
    check_ok(coopdsm_scheme_users(scheme) > 1 ? coopdsm_user_create(scheme, 0, &user)
                                              : coopdsm_source_create(scheme, &source));
    check_ok(relays ? coopdsm_relay_create(scheme, relays, &relay) : COOPDSM_OK);
    check_ok(coopdsm_destination_create(scheme, &destination));
    const long created = allocations;
    check_ok(user ? coopdsm_user_send(user, &packet, &slot, sent[0], receptions)
                  : coopdsm_source_send(source, &packet, antennas));
    check_ok(relay ? coopdsm_relay_forward(relay, &slot, antennas, receptions) : COOPDSM_OK);
    check_ok(coopdsm_destination_receive(destination, slots, 1 + relays, receptions));
    assert_int_equal(allocations, created);
    coopdsm_source_destroy(source);
    coopdsm_user_destroy(user);
    coopdsm_relay_destroy(relay);
    coopdsm_destination_destroy(destination);
}

TEST(no_node_allocates_while_it_runs)
{
    check_every_scheme(check_nodes);
}

TEST(no_station_allocates_while_it_runs)
{
    static const char* const schemes[] = {"gdmtc nt=2 receiver=best", "drmc",
                                          "dtc-sp info-bits=600"};
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        virtual_link* link = link_create(settings_of("scheme=%s", schemes[i]), 0, &ROUGH_RADIOS, 0);
        const long created = allocations;
        link_run(link, 2);
        assert_int_equal(allocations, created);
        assert_int_equal(link->intact + link->lost, 2);
        link_destroy(link);
    }
}

TEST(nor_does_one_that_works_in_rounds)
{
    for (uint32_t protocol = COOPDSM_PROTOCOL_PIPELINED; protocol <= COOPDSM_PROTOCOL_ARQ;
         protocol++) {
        virtual_link* link = link_create_with(settings_of("nt=2 nr=2 rd-gain=3"), 2, &ROUGH_RADIOS,
                                              0, (coopdsm_station_options){.protocol = protocol});
        /* The air makes room for longer bursts when it meets them. */
        for (int radio = 0; radio < AIR_RADIOS; radio++)
            if (air_can_send(link->air, radio))
                check_ok(air_make_room(link->air, &link->air->radios[radio], link->air->longest));
        const long created = allocations;
        link_run(link, 30);
        assert_int_equal(allocations, created);
        assert_true(link->helped > 0);
        link_destroy(link);
    }
}

static coopdsm_status create_and_destroy(const coopdsm_settings* settings)
{
    coopdsm_scheme* scheme = NULL;
    coopdsm_simulation* simulation = NULL;
    coopdsm_destination* destination = NULL;
    coopdsm_status status = coopdsm_scheme_create(settings, &scheme);
    if (status == COOPDSM_OK)
        status = coopdsm_simulation_create(scheme, settings, &simulation);
    if (status == COOPDSM_OK)
        status = coopdsm_destination_create(scheme, &destination);
    coopdsm_destination_destroy(destination);
    coopdsm_simulation_destroy(simulation);
    coopdsm_scheme_destroy(scheme);
    return status;
}

static void check_exhaustion(const coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    /* Without searches for an interleaver or a selection, which would be made hundreds of times. */
    (void)scheme;
    coopdsm_settings* settings = settings_of("interleaver=random rm-selection=random");
    const coopdsm_setting_info* info;
    for (size_t i = 0; (info = coopdsm_setting_at(i)); i++)
        if (settings_has(given, info->name))
            check_ok(settings_adopt(settings, given, info->name, NULL));
    for (long spared = 0;; spared++) {
        const long held = allocations - releases;
        const long chosen = doomed = allocations + spared;
        const coopdsm_status status = create_and_destroy(settings);
        doomed = -1;
        assert_int_equal(allocations - releases, held);
        check_that(status == (allocations > chosen ? COOPDSM_ERROR_MEMORY : COOPDSM_OK),
                   "%s gave %d when allocation %ld failed", settings_text(settings, "scheme", ""),
                   status, spared);
        if (status == COOPDSM_OK)
            break;
    }
    coopdsm_settings_destroy(settings);
}

TEST(whichever_allocation_fails_the_error_says_so_and_nothing_leaks)
{
#ifdef __SANITIZE_ADDRESS__
    skip(); /* its allocator cannot be made to fail */
#endif
    check_every_scheme(check_exhaustion);
}

RUN_TESTS(cmocka_unit_test(no_simulation_allocates_while_it_runs),
          cmocka_unit_test(no_node_allocates_while_it_runs),
          cmocka_unit_test(no_station_allocates_while_it_runs),
          cmocka_unit_test(nor_does_one_that_works_in_rounds),
          cmocka_unit_test(whichever_allocation_fails_the_error_says_so_and_nothing_leaks))
