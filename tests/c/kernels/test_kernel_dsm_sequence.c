/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sequence detectors and the steps of the channel's estimate, on every instruction set. */
#include "modem/dsm/sequence_detector.h"
#include "support/brute_force.h"
#include "support/toy_channel.h"

static const float NOISE = 2.5f;

typedef struct {
    arena memory;
    detector two_block;
    dsm_sequence sequence;
    toy_channel channel;
    size_t bits;
    float* priors;
    float* llrs;
} bench;

static void set_up(bench* b, const char* text, size_t blocks, float noise)
{
    uint64_t seed = 3;
    modem_spec spec;
    coopdsm_settings* settings = settings_of("%s", text);
    *b = (bench){0};
    check_ok(modem_spec_read(&spec, &b->memory, settings));
    coopdsm_settings_destroy(settings);
    b->bits = blocks * (size_t)spec.block_bits;
    check_ok(detector_init(&b->two_block, &b->memory, &spec, b->bits));
    check_ok(dsm_sequence_init(&b->sequence, &b->memory, &b->two_block, false));
    b->channel = toy_channel_of(&b->memory, spec.nt, spec.nr, modem_symbols(&spec, b->bits), false);
    b->priors = TEST_ARRAY(&b->memory, float, b->bits);
    b->llrs = TEST_ARRAY(&b->memory, float, b->bits* ISA_COUNT);
    uint8_t* bits = TEST_ARRAY(&b->memory, uint8_t, b->bits);
    draw_bits(&seed, b->bits, bits);
    draw_llrs(&seed, b->bits, 1, b->priors);
    for (size_t i = 0; i < b->bits; i++)
        b->priors[i] += bits[i] ? 0.5f : -0.5f;
    modem_map(&spec, bits, b->bits, b->channel.sent);
    const coopdsm_observation heard = toy_carry(&b->channel, &seed, noise, 0);
    check_ok(detector_observe(&b->two_block, &heard));
}

static dsm_chunk first_chunk(const bench* b)
{
    return dsm_tracker_chunk(&b->sequence.tracker, 0);
}

/* Puts the true H in place of the estimate. */
static void match_true_channel(bench* b)
{
    const toy_channel* c = &b->channel;
    coopdsm_complex columns[DSM_MAX_ENTRIES];
    const coopdsm_complex still[DSM_MAX_ENTRIES] = {0};
    for (int i = 0; i < c->nt * c->nr; i++)
        columns[i] = c->matrices[i % c->nr * c->nt + i / c->nr];
    const dsm_chunk chunk = first_chunk(b);
    KERNEL(dsm_match)(&chunk, columns, still, NOISE);
}

/* Multiplies what is sent, from the left, by one element of the group. */
typedef struct {
    size_t count;
    size_t phase_sets;
    uint8_t orders[24 * 4];
} group;

static group group_of(const modem_spec* spec)
{
    const size_t orders = spec->nt == 2 ? 2 : spec->nt == 3 ? 6 : 24;
    group g = {.phase_sets = (size_t)1 << spec->nt * spec->symbol_bits};
    g.count = orders * g.phase_sets;
    list_permutations(spec->nt, orders, g.orders);
    return g;
}

static void send_from(bench* b, const group* g, size_t element, const toy_channel* plain)
{
    const modem_spec* spec = &b->two_block.spec;
    const uint8_t* order = g->orders + element / g->phase_sets * (size_t)spec->nt;
    for (int n = 0; n < spec->nt; n++) {
        const size_t label = element >> n * spec->symbol_bits & ((1u << spec->symbol_bits) - 1);
        for (size_t time = 0; time < plain->symbols; time++)
            b->channel.sent[order[n]][time] = plain->sent[n][time] * spec->points[label];
    }
}

static void check_group(const char* text, size_t blocks)
{
    bench b;
    set_up(&b, text, blocks, NOISE);
    const modem_spec* spec = &b.two_block.spec;
    const group g = group_of(spec);
    const toy_channel plain = toy_channel_of(&b.memory, spec->nt, 1, b.channel.symbols, false);
    tally sums = tally_of(b.bits, b.priors, true);
    for (uint64_t word = 0; word < (uint64_t)1 << b.bits; word++) {
        uint8_t bits[MOST_TALLIED_BITS];
        spell_word(word, b.bits, bits);
        modem_map(spec, bits, b.bits, plain.sent);
        double likelihood = -1e300;
        for (size_t start = 0; start < g.count; start++) {
            send_from(&b, &g, start, &plain);
            likelihood =
                log_sum(likelihood, toy_likelihood(&b.channel, 0, plain.symbols, NOISE), true);
        }
        tally_word(&sums, bits, likelihood);
    }
    FOR_EACH_ISA (set) {
        dsm_sequence_start(&b.sequence, &b.two_block, 0);
        dsm_sequence_try_harder(&b.sequence);
        match_true_channel(&b);
        dsm_sequence_llrs(&b.sequence, b.priors, b.llrs);
        for (size_t bit = 0; bit < b.bits; bit++)
            check_close(b.llrs[bit], tally_extrinsic(&sums, bit), 3e-3);
    }
    arena_release(&b.memory);
}

TEST(the_group_equals_a_sum_over_all_frames_and_starts)
{
    check_group("nt=2 nr=2", 4);
    check_group("nt=2 nr=1 constellation=qpsk", 2);
    check_group("nt=2 nr=2 constellation=8psk", 1);
    check_group("nt=3 nr=2", 2);
    check_group("nt=3 nr=1 constellation=qpsk", 1);
    check_group("nt=4 nr=2", 1);
}

TEST(one_step_of_em_equals_a_sum_over_the_group)
{
    bench b;
    set_up(&b, "nt=3 nr=2 constellation=qpsk", 5, NOISE);
    const toy_channel* c = &b.channel;
    const group g = group_of(&b.two_block.spec);
    const toy_channel identity = toy_channel_of(&b.memory, 3, 1, c->symbols, false);
    for (size_t time = 0; time < c->symbols; time++)
        identity.sent[time % 3][time] = 1;
    double _Complex expected[6] = {0};
    for (size_t first = 0; first < c->symbols; first += 3) {
        double _Complex sums[6] = {0};
        double total = 0;
        for (size_t element = 0; element < g.count; element++) {
            send_from(&b, &g, element, &identity);
            const double weight = exp(toy_likelihood(c, first, 3, NOISE));
            total += weight;
            for (size_t i = 0; i < 18; i++)
                sums[i % 6] += weight * c->heard[i % 2][first + i / 6] *
                               conjf(c->sent[i % 6 / 2][first + i / 6]);
        }
        for (size_t i = 0; i < 6; i++)
            expected[i] += sums[i] / total;
    }
    FOR_EACH_ISA (set) {
        const dsm_chunk chunk = first_chunk(&b);
        coopdsm_complex sums[6];
        float energies[3];
        match_true_channel(&b);
        KERNEL(dsm_guess)(&chunk);
        KERNEL(dsm_collect)(&chunk, sums, energies);
        for (size_t i = 0; i < 6; i++) {
            check_close(cabs(sums[i] - expected[i]), 0, 1e-3);
            check_close(energies[i / 2], 6, 1e-3);
        }
    }
    arena_release(&b.memory);
}

TEST(three_passes_over_many_windows_equal_the_plain_version)
{
    static const struct {
        const char* settings;
        size_t blocks;
    } cases[] = {{"nt=3 nr=3", 401},
                 {"nt=4 nr=4", 40},
                 {"nt=4 nr=4 constellation=qpsk", 70},
                 {"nt=5 nr=4", 33},
                 {"nt=2 nr=8 constellation=16qam", 20}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench b;
        set_up(&b, cases[i].settings, cases[i].blocks, 0.6f);
        FOR_EACH_ISA (set) {
            float* llrs = b.llrs + set * b.bits;
            dsm_sequence_start(&b.sequence, &b.two_block, 0);
            for (int pass = 0; pass < 3; pass++) {
                dsm_sequence_llrs(&b.sequence, b.priors, llrs);
                dsm_sequence_try_harder(&b.sequence);
            }
            for (size_t bit = 0; bit < b.bits; bit++)
                check_close(llrs[bit], b.llrs[bit], 2e-2);
        }
        arena_release(&b.memory);
    }
}

RUN_TESTS(cmocka_unit_test(the_group_equals_a_sum_over_all_frames_and_starts),
          cmocka_unit_test(one_step_of_em_equals_a_sum_over_the_group),
          cmocka_unit_test(three_passes_over_many_windows_equal_the_plain_version))
