/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/check.h"

#include <gr-coopdsm/pilots.h>

enum { MOST_SYMBOLS = 1000, MOST_PILOTED = 1200 };

static void check_estimate(size_t symbols, double carrier)
{
    static coopdsm_complex data[2][MOST_SYMBOLS], piloted[MOST_PILOTED], received[MOST_PILOTED];
    const coopdsm_complex gains[2] = {complex_of(0.6f, -0.3f), complex_of(-0.2f, 1.1f)};
    uint64_t seed = symbols;
    coopdsm_pilots* pilots = NULL;
    check_ok(coopdsm_pilots_create(symbols, 2, 1, &pilots));
    memset(received, 0, sizeof received);
    for (int antenna = 0; antenna < 2; antenna++) {
        for (size_t i = 0; i < symbols; i++)
            data[antenna][i] = draw_complex(&seed, 1);
        check_ok(coopdsm_pilots_insert(pilots, antenna, data[antenna], piloted));
        for (size_t i = 0; i < coopdsm_piloted_symbols(symbols); i++)
            received[i] += piloted[i] * gains[antenna] * cexp(2 * M_PI * I * carrier * (double)i);
    }
    coopdsm_observation found;
    check_ok(coopdsm_pilots_estimate(pilots, &(const coopdsm_complex*){received}, &found));
    for (size_t i = 0; i < symbols; i++) {
        const coopdsm_complex* h = found.channel + 2 * (i % found.channel_count);
        check_close(cabsf(found.antennas[0][i] - h[0] * data[0][i] - h[1] * data[1][i]), 0, 0.02);
    }
    coopdsm_pilots_destroy(pilots);
}

TEST(the_estimate_explains_the_symbols)
{
    check_estimate(1, 0);
    check_estimate(112, 0);
    check_estimate(113, 0);
    check_estimate(MOST_SYMBOLS, 5e-4);
}

TEST(sizes_and_refusals)
{
    assert_int_equal(coopdsm_piloted_symbols(112), 112 + 32);
    assert_int_equal(coopdsm_piloted_symbols(113), 113 + 48);
    coopdsm_pilots* pilots = NULL;
    check_refused(coopdsm_pilots_create(0, 1, 1, &pilots), "frame-symbols");
    check_refused(coopdsm_pilots_create(9, 3, 1, &pilots), "nt");
    check_refused(coopdsm_pilots_create(9, 1, 9, &pilots), "nr");
    assert_null(pilots);
}

RUN_TESTS(cmocka_unit_test(the_estimate_explains_the_symbols), cmocka_unit_test(sizes_and_refusals))
