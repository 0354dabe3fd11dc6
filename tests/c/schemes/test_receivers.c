/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Whole receivers on samples that the simulator never makes: offsets, other levels, and faults. */
#include "schemes/scheme.h"
#include "support/every_scheme.h"
#include "support/toy_channel.h"

#include <gr-coopdsm/transmitter.h>

typedef struct {
    double snr_db;
    double offset; /* cycles a symbol */
    float level;
    bool faulty; /* every other frame has `fault` in place of some of its samples */
    float fault;
} conditions;

typedef struct {
    arena memory;
    const coopdsm_scheme* scheme;
    coopdsm_transmitter* transmitters[COOPDSM_MAX_SENDERS];
    toy_channel channels[COOPDSM_MAX_SENDERS];
    int slots;
    uint64_t seed;
} toy_link;

static toy_link toy_link_of(const coopdsm_scheme* scheme)
{
    toy_link link = {.scheme = scheme, .slots = 1 + scheme->relays, .seed = 20};
    for (int s = 0; s < scheme_senders(scheme); s++) {
        check_ok(coopdsm_transmitter_create(scheme, s, &link.transmitters[s]));
        link.channels[s] = toy_channel_of(
            &link.memory, coopdsm_scheme_nt(scheme) * scheme->users, coopdsm_scheme_nr(scheme),
            coopdsm_scheme_symbols(scheme, s), coopdsm_scheme_is_coherent(scheme));
    }
    return link;
}

static void carry(toy_link* link, const uint8_t* bits, conditions air, coopdsm_observation* slots)
{
    for (int s = 0; s < scheme_senders(link->scheme); s++)
        coopdsm_transmitter_send(link->transmitters[s], bits,
                                 link->scheme->users > 1 ? &link->channels[0].sent[s]
                                                         : link->channels[s].sent);
    for (int s = 0; s < link->slots; s++) {
        toy_channel* c = &link->channels[s];
        slots[s] = toy_carry(c, &link->seed, from_db(-air.snr_db), s ? -air.offset : air.offset);
        slots[s].noise = 0;
        for (size_t i = 0; i < c->matrix_count * (size_t)(c->nt * c->nr); i++)
            c->matrices[i] *= air.level;
        for (int r = 0; r < c->nr; r++)
            for (size_t time = 0; time < c->symbols; time++)
                c->heard[r][time] = air.faulty && (air.fault == 0 || time % 5 == 1)
                                        ? air.fault
                                        : c->heard[r][time] * air.level;
    }
}

/* Counts only the frames without faults. */
static size_t frames_lost(const coopdsm_scheme* scheme, size_t frames, conditions air)
{
    toy_link link = toy_link_of(scheme);
    const size_t length = scheme->info_bits;
    uint8_t* sent = TEST_ARRAY(&link.memory, uint8_t, frames * length);
    uint8_t* decoded = TEST_ARRAY(&link.memory, uint8_t, frames * length);
    coopdsm_report* reports = TEST_ARRAY(&link.memory, coopdsm_report, frames);
    coopdsm_receiver* receiver = NULL;
    check_ok(coopdsm_receiver_create(scheme, COOPDSM_ROLE_DESTINATION, frames, &receiver));
    draw_bits(&link.seed, frames * length, sent);
    for (size_t frame = 0; frame < frames; frame++) {
        coopdsm_observation slots[COOPDSM_MAX_SENDERS];
        conditions now = air;
        now.faulty = air.faulty && frame % 2 == 0;
        carry(&link, sent + frame * length, now, slots);
        check_ok(coopdsm_receiver_add(receiver, slots, link.slots));
    }
    assert_int_equal(coopdsm_receiver_run(receiver, decoded, reports), frames);
    size_t lost = 0;
    for (size_t frame = 0; frame < frames; frame++) {
        check_that(reports[frame].error_rate >= 0 && reports[frame].error_rate < 0.501f,
                   "%s reports an error rate of %g", scheme->class->name,
                   reports[frame].error_rate);
        if (!air.faulty || frame % 2)
            lost += memcmp(sent + frame * length, decoded + frame * length, length) != 0;
    }
    coopdsm_receiver_destroy(receiver);
    for (int s = 0; s < scheme_senders(scheme); s++)
        coopdsm_transmitter_destroy(link.transmitters[s]);
    arena_release(&link.memory);
    return lost;
}

static void check_faults_and_levels(const coopdsm_scheme* scheme, const coopdsm_settings* settings)
{
    static const conditions cases[] = {{45, 0, 1, true, NAN},
                                       {45, 0, 1e-6f, true, INFINITY},
                                       {45, 0, 3e4f, true, 0},
                                       {45, 0, 1, true, -3e38f}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_that(frames_lost(scheme, 4, cases[i]) == 0,
                   "%s with %s loses a sound frame in case %zu", scheme->class->name,
                   coopdsm_settings_get(settings, "receiver"), i);
}

TEST(faults_cost_only_their_frame_at_any_level)
{
    check_every_scheme(check_faults_and_levels);
}

static size_t lost_by(const char* receiver, const char* text, double snr_db, double offset)
{
    coopdsm_settings* settings = settings_of("receiver=%s info-bits=512 %s", receiver, text);
    coopdsm_scheme* scheme = NULL;
    check_ok(coopdsm_scheme_create(settings, &scheme));
    const size_t lost = frames_lost(scheme, 40, (conditions){snr_db, offset, 1, false, 0});
    coopdsm_scheme_destroy(scheme);
    coopdsm_settings_destroy(settings);
    return lost;
}

TEST(best_keeps_2_5_db_under_a_carrier_offset)
{
    /* The phase turns once in the source's slot. */
    assert_true(lost_by("best", "nt=3 nr=3", -1.5, 1e-3) < lost_by("paper", "nt=3 nr=3", 1, 1e-3));
    assert_true(lost_by("best", "nt=2 nr=2", -0.5, 1e-3) < lost_by("paper", "nt=2 nr=2", 2, 1e-3));
}

TEST(best_is_no_worse_than_paper_where_the_offset_is_too_large_to_follow)
{
    const size_t paper = lost_by("paper", "nt=3 nr=3", 2, 0.02);
    assert_true(paper > 0 && lost_by("best", "nt=3 nr=3", 2, 0.02) <= paper);
}

RUN_TESTS(cmocka_unit_test(faults_cost_only_their_frame_at_any_level),
          cmocka_unit_test(best_keeps_2_5_db_under_a_carrier_offset),
          cmocka_unit_test(best_is_no_worse_than_paper_where_the_offset_is_too_large_to_follow))
