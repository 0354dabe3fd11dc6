/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiver's building blocks, each against its definition. */
#include "support/check.h"

#include "phy/equaliser/permutation.h"
#include "phy/equaliser/rings.h"
#include "phy/equaliser/taps.h"
#include "phy/interference/hits.h"
#include "phy/interference/whitener.h"
#include "phy/math/statistics.h"
#include "phy/math/trackers.h"

static void draw_covariance(uint64_t* seed, int size, matrix* covariance)
{
    matrix root = {size, size, {{0}}};
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            root.at[i][j] = draw_complex(seed, 1);
    matrix_adjoint(&root, covariance);
    matrix_multiply(&root, covariance, covariance);
    matrix_scale(covariance, 1, 0.1f);
}

static void check_same(const matrix* a, const matrix* b, double tolerance)
{
    for (int i = 0; i < a->rows; i++)
        for (int j = 0; j < a->columns; j++)
            check_close(cabsf(a->at[i][j] - b->at[i][j]), 0, tolerance);
}

TEST(factorisations_give_their_matrix_back)
{
    uint64_t seed = 1;
    for (int size = 1; size <= COOPDSM_MAX_NT; size++) {
        matrix covariance, result, other, identity;
        draw_covariance(&seed, size, &covariance);
        matrix_set_diagonal(&identity, size, size, 1);
        eigensystem system;
        eigensystem_of(&covariance, &system);
        eigensystem_compose(&system, system.values, &result);
        check_same(&result, &covariance, 1e-4);
        for (int i = 1; i < size; i++)
            assert_true(system.values[i] <= system.values[i - 1]);
        matrix_invert_positive(&covariance, &result);
        matrix_multiply(&result, &covariance, &result);
        check_same(&result, &identity, 1e-3);
        matrix_whitener(&covariance, &other);
        matrix_invert_lower(&other, &result);
        matrix_adjoint(&result, &other);
        matrix_multiply(&result, &other, &result);
        check_same(&result, &covariance, 1e-3);
    }
}

TEST(thresholds_and_quantiles_are_what_they_say)
{
    check_close(chance_threshold(1, 1e-4), -log(1e-4), 0.25);
    /* Half of chi-squared with 8 degrees of freedom, whose 1 % point is 20.09. */
    check_close(chance_threshold(4, 0.01), 20.09 / 2, 0.25);
    uint64_t seed = 2;
    for (size_t count = 1; count < 70; count++) {
        float values[70];
        for (size_t i = 0; i < count; i++)
            values[i] = (float)splitmix_below(&seed, 20);
        const float found = quantile(values, count, 0.3f);
        size_t below = 0, not_above = 0;
        for (size_t i = 0; i < count; i++) {
            below += values[i] < found;
            not_above += values[i] <= found;
        }
        const size_t rank = (size_t)(0.3f * (float)(count - 1));
        assert_true(below <= rank && rank < not_above);
    }
}

TEST(the_sum_over_permutations_matches_a_search_of_all)
{
    enum { SIZE = 4 };
    uint64_t seed = 3;
    float chances[SIZE][SIZE], factors[MOST_PERMUTED][MOST_PERMUTED];
    for (int i = 0; i < SIZE * SIZE; i++)
        chances[i / SIZE][i % SIZE] = (float)(0.1 + draw_uniform(&seed));
    double marginals[SIZE][SIZE] = {0};
    double total = 0;
    for (unsigned digits = 0; digits < 256; digits++) {
        unsigned used = 0;
        double weight = 1;
        for (int slot = 0; slot < SIZE; slot++) {
            used |= 1u << (digits >> 2 * slot & 3);
            weight *= chances[digits >> 2 * slot & 3][slot];
        }
        for (int slot = 0; slot < SIZE && used == 15; slot++)
            marginals[digits >> 2 * slot & 3][slot] += weight;
        total += used == 15 ? weight : 0;
    }
    weigh_permutations(SIZE, chances[0], SIZE, factors);
    for (int t = 0; t < SIZE; t++)
        for (int slot = 0; slot < SIZE; slot++)
            check_close(factors[t][slot] * chances[t][slot], marginals[t][slot] / total, 3e-3);
}

TEST(a_ring_is_the_limit_of_many_points_on_it)
{
    enum { PHASES = 256, RINGS = 4 };
    static symbol_candidate points[RINGS][PHASES];
    symbol_candidate rings[RINGS];
    uint64_t seed = 4;
    for (int decade = -1; decade <= 3; decade++) {
        const float precision = powf(10, (float)decade);
        for (int i = 0; i < RINGS; i++) {
            const float radius = i % 2 ? 0.5f : 1.3f;
            rings[i] =
                (symbol_candidate){{i / 2, i / 2}, {radius, 0}, 0, precision * radius * radius};
            for (int phase = 0; phase < PHASES; phase++) {
                points[i][phase] = rings[i];
                points[i][phase].values[0] *= (coopdsm_complex)phasor_of((double)phase / PHASES);
            }
        }
        coopdsm_complex evidence[2][ROW_FLOATS], means[2][2][ROW_FLOATS], crosses[ROW_FLOATS];
        float ones[ROW_FLOATS], powers[2][2 * ROW_FLOATS], chances[2][2 * ROW_FLOATS];
        for (int k = 0; k < ROW_FLOATS; k++) {
            const symbol_candidate* sent = &points[k % RINGS][splitmix_below(&seed, PHASES)];
            evidence[0][k] = draw_complex(&seed, precision);
            evidence[1][k] = draw_complex(&seed, precision);
            evidence[sent->columns[0]][k] += precision * sent->values[0];
            ones[k] = 1;
        }
        for (int way = 0; way < 2; way++) {
            const posterior_job job = {2,
                                       way ? RINGS : RINGS * PHASES,
                                       1,
                                       way ? rings : points[0],
                                       ones,
                                       (const coopdsm_complex*[]){evidence[0], evidence[1]},
                                       (coopdsm_complex*[]){means[way][0], means[way][1]},
                                       powers[way],
                                       chances[way],
                                       ROW_FLOATS,
                                       crosses};
            (way ? ring_posterior : KERNEL(symbol_posterior))(&job);
        }
        const double tolerance = decade < 2 ? 0.08 : 0.002;
        for (int i = 0; i < 2 * ROW_FLOATS; i++) {
            const int t = i / ROW_FLOATS, k = i % ROW_FLOATS;
            check_close(cabsf(means[1][t][k] - means[0][t][k]), 0, tolerance);
            check_close(powers[1][i], powers[0][i], tolerance);
            check_close(chances[1][i], chances[0][i], tolerance);
        }
    }
}

TEST(hits_are_found_where_they_are_and_not_in_noise)
{
    enum { COUNT = 256 };
    uint64_t seed = 4;
    for (int trial = 0; trial < 400; trial++) {
        float ratios[COUNT];
        hit_span hits[COUNT / HIT_SPACING + 1];
        for (int k = 0; k < COUNT; k++)
            ratios[k] = (power_of(draw_complex(&seed, 1)) + power_of(draw_complex(&seed, 1))) / 2;
        assert_int_equal(find_hits(ratios, COUNT, 2, false, hits), 0);
        for (int k = 100; k < 140; k++)
            ratios[k] += 50;
        assert_int_equal(find_hits(ratios, COUNT, 2, false, hits), 1);
        assert_true(hits->start < 100 && hits->start + hits->count > 140 && hits->count < 70);
    }
}

/* Two antennas and columns, against the same in matrices. */
TEST(the_mmse_kernel_solves_its_equation)
{
    enum { COUNT = ROW_FLOATS };
    uint64_t seed = 5;
    coopdsm_complex channel[2][2][COUNT], in[2][COUNT], out[2][COUNT];
    for (int i = 0; i < 4 * COUNT; i++)
        channel[i / COUNT / 2][i / COUNT % 2][i % COUNT] = draw_complex(&seed, 1);
    for (int i = 0; i < 2 * COUNT; i++)
        in[i / COUNT][i % COUNT] = draw_complex(&seed, 1);
    matrix covariance, gram = {2, 2, {{0}}};
    draw_covariance(&seed, 2, &covariance);
    const mmse_job job = {2,
                          2,
                          COUNT,
                          COUNT,
                          0.3f,
                          covariance.at,
                          channel[0][0],
                          (const coopdsm_complex*[]){in[0], in[1]},
                          (coopdsm_complex*[]){out[0], out[1]}};
    FOR_EACH_ISA (set) {
        KERNEL(mmse_filter)(&job, gram.at);
        matrix sum, z, inverse;
        matrix_set_diagonal(&sum, 2, 2, 0);
        for (int f = 0; f < COUNT; f++) {
            const matrix h = {
                2, 2, {{channel[0][0][f], channel[0][1][f]}, {channel[1][0][f], channel[1][1][f]}}};
            matrix_adjoint(&h, &z);
            matrix_multiply(&h, &covariance, &inverse);
            matrix_multiply(&inverse, &z, &inverse);
            matrix_scale(&inverse, 1, 0.3f);
            matrix_invert_positive(&inverse, &inverse);
            matrix_multiply(&z, &inverse, &z);
            for (int t = 0; t < 2; t++)
                check_close(cabsf(z.at[t][0] * in[0][f] + z.at[t][1] * in[1][f] - out[t][f]), 0,
                            1e-4);
            matrix_multiply(&z, &h, &z);
            matrix_add(&sum, 1, &z);
        }
        check_same(&gram, &sum, 1e-3);
    }
}

TEST(taps_are_found_as_well_as_least_squares_on_the_true_lags)
{
    enum { COUNT = HEAD_SYMBOLS, LEAD = 32 };
    static const int lags[] = {-12, 0, 1, 7};
    static channel_taps taps;
    static float ones[COUNT];
    arena memory = {0};
    uint64_t seed = 6;
    const tap_data data = {signals_new(&memory, 1, 0, COUNT),
                           signals_new(&memory, 1, LEAD, COUNT + LEAD), ones, COUNT,
                           signals_new(&memory, 1, 0, COUNT)};
    check_ok(arena_status(&memory));
    for (int k = -LEAD; k < COUNT + LEAD; k++)
        data.sent.at[0][k] = (coopdsm_complex)phasor_of(draw_uniform(&seed));
    for (int k = 0; k < COUNT; k++) {
        ones[k] = 1;
        data.received.at[0][k] = draw_complex(&seed, 1);
        for (size_t i = 0; i < COUNT_OF(lags); i++)
            data.received.at[0][k] += complex_of(3, (float)i) * data.sent.at[0][k - lags[i]];
    }
    taps_clear(&taps, 1, 1);
    check_close(taps_fit(&taps, &data), 4, 2);
    for (size_t i = 0; i < COUNT_OF(lags); i++)
        check_close(cabsf(taps.lags[lags[i] - EARLIEST_LAG].gains[0][0] - complex_of(3, (float)i)),
                    0, 3 / sqrt(COUNT));
    arena_release(&memory);
}

TEST(the_whitener_recovers_an_autoregression)
{
    enum { COUNT = HEAD_SYMBOLS };
    static noise_model noise = {.count = COUNT, .degrees = 1};
    static whitening_filter filter;
    arena memory = {0};
    uint64_t seed = 7;
    const signals samples = signals_new(&memory, 2, ROW_FLOATS, COUNT);
    noise_model_start(&noise, &memory, 2, COUNT);
    check_ok(arena_status(&memory));
    for (int coloured = 0; coloured <= 1; coloured++) {
        for (int k = 0; k < COUNT; k++) {
            samples.at[0][k] = draw_complex(&seed, 1);
            samples.at[1][k] =
                draw_complex(&seed, 1) + (float)coloured * 2 * I * samples.at[0][k - 2];
        }
        noise_fit(&noise, &samples, &filter);
        noise_fit_colour(&noise, &samples, &filter);
        assert_false(noise.correlated);
        assert_int_equal(filter.order, 2 * coloured);
    }
    check_close(cabsf(filter.taps[2].at[1][0] + 2 * I), 0, 0.2);
    check_close(cabsf(filter.taps[0].at[1][1] - 1), 0, 0.1);
    arena_release(&memory);
}

TEST(a_level_follows_steps_but_neither_real_noise_nor_the_end_of_a_silence)
{
    uint64_t seed = 1;
    level_tracker level = {0};
    level_correct(&level, 5, 0);
    for (int i = 0; i < 200000; i++) {
        level_correct(&level, 5 + draw_normal(&seed), 1);
        check_close(cabs(level.value - 5), 0, i == 0 ? 0.01 : 1);
    }
    level_correct(&level, 20 * I, 1);
    check_close(cabs(level_if_sure(&level) - 20 * I), 0, 0.2);

    level = (level_tracker){0};
    level_correct(&level, 2, 1);
    assert_true(level_if_sure(&level) == 0);
    for (int i = 0; i < 3; i++)
        level_correct(&level, 2, 1);
    check_close(cabs(level_if_sure(&level) - 2), 0, 0.2);
    /* A loud burst raises the variance far above the level, which is still there. */
    for (int i = 0; i < 20; i++)
        level_correct(&level, 2, 1e4);
    check_close(cabs(level_if_sure(&level) - 2), 0, 0.2);
}

RUN_TESTS(cmocka_unit_test(factorisations_give_their_matrix_back),
          cmocka_unit_test(thresholds_and_quantiles_are_what_they_say),
          cmocka_unit_test(the_sum_over_permutations_matches_a_search_of_all),
          cmocka_unit_test(a_ring_is_the_limit_of_many_points_on_it),
          cmocka_unit_test(hits_are_found_where_they_are_and_not_in_noise),
          cmocka_unit_test(the_mmse_kernel_solves_its_equation),
          cmocka_unit_test(taps_are_found_as_well_as_least_squares_on_the_true_lags),
          cmocka_unit_test(the_whitener_recovers_an_autoregression),
          cmocka_unit_test(a_level_follows_steps_but_neither_real_noise_nor_the_end_of_a_silence))
